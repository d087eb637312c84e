"""How many threads the numerical libraries may start."""

import os


def use_one_numeric_thread() -> None:
    """Call it before numpy is imported. Worker processes inherit it.

    The matrices here are small: further threads only spin on the cores that the window needs, and
    make a trained model depend on their number.
    """
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
