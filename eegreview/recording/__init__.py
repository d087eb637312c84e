"""Lazy readers, electrode names, montages, filters and EDF export."""
