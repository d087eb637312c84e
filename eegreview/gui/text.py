"""Times as readers write them, and users' text kept as text."""

import html
from datetime import timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from eegreview.recording.recording import Recording


def elapsed_text(seconds: float, decimals: int = 0) -> str:
    """`1:02:03`; hours run past 24."""
    whole, part = divmod(int(round(max(seconds, 0) * 1000) // 10 ** (3 - decimals)), 10**decimals)
    text = f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{part:0{decimals}}" if decimals else text


def clock_text(recording: Recording, seconds: float, decimals: int = 0) -> str:
    """The time of day; "" where the file has no start time."""
    if recording.start is None:
        return ""
    moment = recording.start + timedelta(seconds=round(seconds, 3))
    return f"{moment:%H:%M:%S.%f}"[: 9 + decimals if decimals else 8]


def plain_label(text: str = "", role: str = "") -> QLabel:
    """A label that never reads markup. Roles: `muted`, `warning`, `heading`."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setProperty("role", role)
    return label


def plain_tip(text: str) -> str:
    """For `setToolTip`, which would otherwise read markup."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """For menus, buttons and tabs, where `&` and a tab have meanings."""
    return " ".join(text.replace("&", "&&").split())
