"""`emd-ga-lda`: IMF energies, a genetic choice among them, and two discriminants in turn."""
