"""Decisions, undo, their store, import and export, and the report."""
