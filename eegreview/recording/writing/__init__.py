"""The parts of the EDF+ writer; `recording.export` is the way in."""
