"""Arrays from a model file, which may come from anyone."""

import numpy as np

from eegreview.model_file import Parameters

_LARGEST = 1e6


def checked(parameters: Parameters, name: str, shape: tuple[int, ...]) -> np.ndarray:
    """As float32. Raises ValueError unless it has this shape and ordinary values."""
    array = parameters.arrays[name]
    if array.shape != shape:
        raise ValueError(f"{name} has the shape {array.shape}, not {shape}")
    if not (np.abs(array.astype(float)) < _LARGEST).all():
        raise ValueError(f"{name} holds impossible values")
    return array.astype(np.float32)
