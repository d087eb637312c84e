"""Loading and measuring the trends, in a thread or in a worker process without Qt."""

from collections.abc import Callable, Iterator

from eegreview.errors import EegReviewError
from eegreview.events.spans import Span
from eegreview.progress import Progress
from eegreview.recording.blocks import recorded_blocks
from eegreview.recording.recording import Recording
from eegreview.trends.series import TrendBlock, step_of

TrendItem = list[str] | tuple[Span, TrendBlock]


def stored_trends(
    recording: Recording, blocks: list[Span], progress: Progress
) -> Iterator[TrendItem]:
    """Yield the names of the sides, then those of the blocks that are on disk."""
    from eegreview.trends.hemispheres import hemisphere_traces, why_no_trends
    from eegreview.trends.scan import TRENDS, trend_block

    if not (sides := list(hemisphere_traces(recording))):
        raise EegReviewError(why_no_trends(recording))
    yield sides
    cache, step = TRENDS.cache(recording), step_of(recorded_blocks(recording))
    for block in blocks:
        if arrays := cache.load(*block):
            yield block, trend_block(step, block, arrays)


def measured_trends(
    opener: Callable[[], Recording], blocks: list[Span], progress: Progress
) -> Iterator[TrendItem]:
    from eegreview.trends.scan import trend_blocks

    yield from zip(blocks, trend_blocks(opener(), progress, blocks), strict=True)
