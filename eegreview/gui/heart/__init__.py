"""A part of the window."""
