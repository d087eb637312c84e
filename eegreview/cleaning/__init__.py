"""Artifact removal."""
