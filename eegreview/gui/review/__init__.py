"""The event list, the verdicts, and the ways into and out of a review."""
