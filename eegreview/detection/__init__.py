"""Seizure and spike detectors behind one protocol, and their scores as events."""
