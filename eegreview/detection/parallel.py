"""Feature extraction that a cluster can share out."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from eegreview.progress import Progress, no_progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def parallel_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress = no_progress,
    message: str = "",
) -> list[Result]:
    """In order, on joblib's current backend: in this thread unless a caller chose another.

    The function, the items and the results must pickle.
    """
    from joblib import Parallel, delayed

    progress(0.0, message)
    results = []
    # Passed as an argument, an item would be stored on one Dask worker and be lost with it.
    calls = (delayed(partial(function, item))() for item in items)
    for result in Parallel(return_as="generator", batch_size=1)(calls):
        results.append(result)
        progress(len(results) / len(items), message)
    return results
