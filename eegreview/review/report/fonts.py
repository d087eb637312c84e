"""A font for every character, from those that the workstation has."""

import os
import unicodedata
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path

import reportlab
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from eegreview.review.report.template import template

# Where the workstation has no East Asian font, the PDF names one that readers bring along.
_READERS_FONTS = {"gbk": "STSong-Light", "euc_jp": "HeiseiMin-W3", "euc_kr": "HYSMyeongJo-Medium"}


def runs_of(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """Font and text. A character that no font has is spelt as its code point, never dropped."""
    found = [_font_for(character, bold) for character in unicodedata.normalize("NFC", text)]
    runs = groupby(found, key=lambda pair: pair[0])
    return [(font, "".join(text for _, text in run)) for font, run in runs]


def width_of(text: str, size: float, bold: bool = False) -> float:
    return sum(pdfmetrics.stringWidth(run, font, size) for font, run in runs_of(text, bold))


@cache
def base_font(bold: bool = False) -> TTFont:
    fonts = map(_font, template()["fonts"]["bold" if bold else "regular"])
    font = next(filter(None, fonts), None) or _font("verabd.ttf" if bold else "vera.ttf")
    assert font, "reportlab brings Vera"
    return font


@cache
def _font_for(character: str, bold: bool) -> tuple[str, str]:
    base, category = base_font(bold), unicodedata.category(character)
    if category in ("Cc", "Zl", "Zp"):
        return base.fontName, " "
    if ord(character) in base.face.charToGlyph:
        return base.fontName, character
    if category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return base.fontName, ""
    noto = sorted(name for name in _files() if name.startswith("noto") and "-regular." in name)
    for name in (*template()["fonts"]["further"], *noto):
        if (font := _font(name)) and ord(character) in font.face.charToGlyph:
            return font.fontName, character
    for encoding, name in _READERS_FONTS.items():
        if character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name, character
    return base.fontName, f"[U+{ord(character):04X}]"


@cache
def _font(file_name: str) -> TTFont | None:
    # A font may be missing, damaged, closed to embedding or of a kind that reportlab cannot use.
    with suppress(Exception):
        font = TTFont(file_name.replace(" ", "-"), str(_files()[file_name]))
        pdfmetrics.registerFont(font)
        return font
    return None


@cache
def _files() -> dict[str, Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises where there is none)
    folders = (
        Path(reportlab.__file__).parent / "fonts",
        Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts",
        *map(Path, ("/System/Library/Fonts", "/Library/Fonts")),
        *map(Path, ("/usr/share/fonts", "/usr/local/share/fonts")),
        *(home / own for own in (".fonts", ".local/share/fonts", "Library/Fonts")),
    )
    return {file.name.lower(): file for folder in folders for file in folder.rglob("*.[tT][tT]*")}
