"""Where a version came from, and its figures."""

import re

from PySide6.QtWidgets import QTextBrowser, QVBoxLayout, QWidget

from eegreview.gui.models.comparison_view import ComparisonView
from eegreview.gui.review.controls import paragraph
from eegreview.training.cards import COMPARISON, labels_text
from eegreview.training.comparison import Comparison
from eegreview.training.versions import DETECTION, Origin, Version


def details_of(version: Version) -> QWidget:
    return _card_of(version) if version.origin is Origin.SHIPPED else _history_of(version)


def _card_of(version: Version) -> QWidget:
    browser = QTextBrowser(openLinks=False)
    card = version.path.with_suffix(".md")
    text = card.read_text(encoding="utf-8") if card.is_file() else version.name
    browser.document().setDocumentMargin(10)
    browser.setMarkdown(_for_readers(text))
    return browser


def _for_readers(card: str) -> str:
    """Without commands and links, which need the source tree; a table without a head as a list."""
    card = re.sub(r"```.*?```", "", card, flags=re.DOTALL)
    card = re.sub(r"\[([^]]*)]\([^)]*\)", r"\1", card)
    return re.sub(r"\| \| \|\n\|-+\|-+\|\n((?:\|.*\n?)+)", _as_list, card)


def _as_list(table: re.Match[str]) -> str:
    return re.sub(r"(?m)^\| (.*?) \| (.*) \|$", r"- **\1**: \2", table[1])


def _history_of(version: Version) -> QWidget:
    page = QWidget()
    column = QVBoxLayout(page)
    imported = version.origin is Origin.IMPORTED
    origin = "Imported." if imported else f"Retrained here from {version.parent or version.method}."
    if labels := labels_text(version.card):
        origin += f" It has learnt from {labels}."
    column.addWidget(paragraph(origin))
    comparison = Comparison.from_card(version.card.get(COMPARISON))
    if imported:
        source = "The figures are its sender's." if comparison else "It came without figures."
        column.addWidget(paragraph(f"{source} It has not been checked on your patients.", "muted"))
    if comparison or (version.task == DETECTION and not imported):
        column.addWidget(ComparisonView(comparison))
    column.addStretch()
    return page
