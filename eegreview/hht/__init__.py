"""The EMD kernel and Hilbert spectra."""
