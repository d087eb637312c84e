"""Loops that numba compiles once, and that every process then calls without loading numba."""
