"""Detection over folders of recordings, on this machine or on many."""
