"""The page of traces."""
