"""What was odd about the file, above the traces until the reader has seen it."""

from PySide6.QtWidgets import QFrame, QHBoxLayout

from eegreview.gui.reading import Reading
from eegreview.gui.status_bar import ShortLabel, flat_button


class Banner(QFrame):
    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self._reading = reading
        self._notes: list[str] = []
        self.setObjectName("banner")
        self.label, self.button = ShortLabel(), flat_button("")
        self.button.clicked.connect(lambda: self._show(self._notes[1:]))
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 6, 2)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)
        reading.recording_changed.connect(self._follow)
        reading.annotations_changed.connect(self._add_late_notes)
        self.hide()

    def _follow(self) -> None:
        self._show(list(self._reading.recording.notes) if self._reading.recording else [])

    def _add_late_notes(self) -> None:
        recording = self._reading.recording
        if recording:
            late = [note for note in recording.all_notes if note not in recording.notes]
            self._show(self._notes + late)

    def _show(self, notes: list[str]) -> None:
        self._notes = notes
        self.setVisible(bool(notes))
        if notes:
            self.label.say(notes[0])
            self.button.setText(f"Next ({len(notes) - 1} more)" if notes[1:] else "Dismiss")
