"""EEG review with Hilbert-Huang views and detectors that learn from corrections.

The names below are the whole public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eegreview.errors import EegReviewError
from eegreview.release import __version__ as __version__

if TYPE_CHECKING:
    from eegreview.api.decisions import read_decisions
    from eegreview.api.description import describe
    from eegreview.api.detection import detect
    from eegreview.api.evaluation import evaluate
    from eegreview.api.models import load_model
    from eegreview.api.training import train
    from eegreview.hht.decomposition import emd
    from eegreview.hht.spectrum import hilbert_spectrum
    from eegreview.recording.opening import open_recording

__all__ = [
    "EegReviewError",
    "describe",
    "detect",
    "emd",
    "evaluate",
    "hilbert_spectrum",
    "load_model",
    "open_recording",
    "read_decisions",
    "train",
]

# Loaded on first use, so that the window and `--help` start quickly.
_MODULE_OF = {
    "describe": "eegreview.api.description",
    "detect": "eegreview.api.detection",
    "evaluate": "eegreview.api.evaluation",
    "load_model": "eegreview.api.models",
    "read_decisions": "eegreview.api.decisions",
    "train": "eegreview.api.training",
    "emd": "eegreview.hht.decomposition",
    "hilbert_spectrum": "eegreview.hht.spectrum",
    "open_recording": "eegreview.recording.opening",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'eegreview' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)
