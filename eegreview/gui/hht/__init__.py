"""The Hilbert-Huang panel, the spectrum grid and the scalp map."""
