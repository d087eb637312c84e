"""Beats on the ECG lead."""
