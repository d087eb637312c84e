"""The commands and toolbar controls of the viewer itself."""
