"""What the EMD kernel and its callers must agree on."""

MAX_SIFTS = 1000
WORD = 64
"""Samples whose extrema are found at once."""
LEVEL = 1e-13
"""Samples this close are equal: rounding, which differs with the unit, makes no extremum."""
WORK_ROWS = 12
"""Two for signals, and one for each field of `Splines`."""
