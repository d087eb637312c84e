"""The worklist: a folder of recordings to scan and review."""
