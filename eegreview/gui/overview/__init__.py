"""The strip that shows the whole recording."""
