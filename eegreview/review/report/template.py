"""The report's paper, colours, fonts and limits, from resources/report.json."""

import json
from functools import cache
from typing import Any

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.units import mm

from eegreview.paths import resources_dir


@cache
def template() -> dict[str, Any]:
    return json.loads((resources_dir() / "report.json").read_bytes())


def colour(name: str, alpha: float = 1.0) -> Color:
    return HexColor(template()["colours"][name]).clone(alpha=alpha)


def text_width() -> float:
    return (template()["paper_mm"][0] - 2 * template()["margin_mm"]) * mm
