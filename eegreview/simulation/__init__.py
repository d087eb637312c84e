"""Simulated discharges, artifacts and the demo recording."""
