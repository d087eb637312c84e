"""Artifact removal in the window."""
