"""The figures of an evaluation, for people."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from eegreview.recording.text import one_line

Figures = Mapping[str, Any]
_SHORT_BACKGROUND = 24 * 3600


def figures_text(figures: Figures) -> str:
    parts = [_seizures(figures), _szcore(figures), _spikes(figures), _people(figures)]
    if figures["not_run"]:
        parts.append(iter(["Not run (their labelled events count as missed)", *figures["not_run"]]))
    return "\n\n".join(filter(None, ("\n".join(lines) for lines in parts)))


def _has_seizure_labels(figures: Figures) -> bool:
    return bool(figures["seizures"] or figures["background_seconds"])


def _seizures(figures: Figures) -> Iterator[str]:
    if not _has_seizure_labels(figures):
        return
    own, others = figures["patients_background"], figures["others_background"]
    yield from _table(
        ["Seizures", ""],
        ["found (any overlap)", _of(figures["seizures_found"], figures["seizures"])],
        ["sensitivity by patient", _number(figures["sensitivity_by_patient"])],
        ["seizure time flagged", _percent(figures["seizure_time_flagged"])],
        ["background time flagged", _percent(figures["background_time_flagged"])],
        ["patients' background clips alarmed", _of(own["clips_alarmed"], own["clips"])],
        ["other people's clips alarmed", _of(others["clips_alarmed"], others["clips"])],
    )


def _szcore(figures: Figures) -> Iterator[str]:
    if not _has_seizure_labels(figures):
        return
    rows = [
        [
            name,
            *(_number(scores[key]) for key in ("sensitivity", "precision", "f1")),
            f"{scores['false_positives']:,}",
            _number(scores["false_positives_per_day"], 1),
        ]
        for name, scores in (("events", figures["event"]), ("seconds", figures["per_second"]))
    ]
    yield from _table(["SzCORE", "sensitivity", "precision", "F1", "false", "false a day"], *rows)
    if (seconds := figures["background_seconds"]) < _SHORT_BACKGROUND:
        yield f"  {seconds / 60:,.0f} min of background is too little to tell false alarms a day."


def _spikes(figures: Figures) -> Iterator[str]:
    if figures["spike_marks"] or figures["spike_free_seconds"]:
        minutes = figures["spike_free_seconds"] / 60
        rate = _number(figures["spikes_per_background_minute"])
        yield from _table(
            ["Spikes", ""],
            ["marks found", _of(figures["spike_marks_found"], figures["spike_marks"])],
            [f"a minute, in {minutes:,.1f} min labelled free of spikes", rate],
        )


def _people(figures: Figures) -> Iterator[str]:
    """Those with something to find, or with a false alarm."""
    rows = [
        [
            one_line(person),
            _of(own["seizures_found"], own["seizures"]),
            _percent(own["seizure_time_flagged"]),
            _percent(own["background_time_flagged"]),
            _of(own["background_clips_alarmed"], own["background_clips"]),
            _of(own["spike_marks_found"], own["spike_marks"]),
        ]
        for person, own in figures["per_patient"].items()
        if own["seizures"] or own["spike_marks"] or own["background_clips_alarmed"]
    ]
    if rows:
        heads = ["Person", "seizures", "their time", "background", "clips alarmed", "spikes"]
        yield from _table(heads, *rows)


def _table(heads: Sequence[str], *rows: Sequence[str]) -> Iterator[str]:
    lines = [heads, *([f"  {row[0]}", *row[1:]] for row in rows)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    for name, *cells in lines:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        yield "  ".join([name.ljust(first), *padded]).rstrip()


def _of(part: int, whole: int) -> str:
    return f"{part} of {whole}" if whole else "-"


def _number(value: float | None, decimals: int = 2) -> str:
    return "-" if value is None else f"{value:,.{decimals}f}"


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.1f} %"
