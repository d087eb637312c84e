"""The measuring of background and sleep as a worker process runs it, without Qt."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from eegreview.progress import Progress
from eegreview.recording.recording import Recording

if TYPE_CHECKING:
    from eegreview.background.scan import EegMeasures


def measures_of(opener: Callable[[], Recording], progress: Progress) -> "EegMeasures | None":
    from eegreview.background.scan import measure_eeg, why_unsuitable

    recording = opener()
    return None if why_unsuitable(recording) else measure_eeg(recording, progress)
