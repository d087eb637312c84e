"""Starts Qt and runs the window."""

import gc
import linecache
import os
import signal
import sys
import threading
from pathlib import Path

from PySide6.QtCore import (
    QEvent,
    QMessageLogContext,
    Qt,
    QTimer,
    QtMsgType,
    Signal,
    qInstallMessageHandler,
)
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from eegreview import __version__
from eegreview.allocator import release_freed_memory, share_one_heap
from eegreview.errors import EegReviewError
from eegreview.gui.app.deferred_close import close_unasked
from eegreview.gui.app.main_window import MainWindow
from eegreview.gui.style.icons import application_icon

_COLLECT_MILLISECONDS = 500
_RELEASE_MILLISECONDS = 2000
_SWITCH_SECONDS = 0.0005
_FULL_COLLECTION_EVERY = 120


class Application(QApplication):
    file_requested = Signal(object)
    failed = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_requested.emit(Path(event.file()))
            return True
        return super().event(event)


def run_window(path: Path | None = None, *, demo: bool = False, unit: str | None = None) -> int:
    application, window = start(path, demo=demo, unit=unit)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, lambda: close_unasked(window)))
    status = application.exec()
    close_unasked(window)
    return status


def start(
    path: Path | None = None, *, demo: bool = False, unit: str | None = None
) -> tuple[QApplication, MainWindow]:
    """The window, shown and opening its recording; the caller runs the event loop."""
    if path is not None and not path.exists():
        raise EegReviewError(f"{path}: no such file or command")
    application = QApplication.instance() or _new_application()
    assert isinstance(application, QApplication)
    application.setApplicationName("eegreview")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("eegreview")
    application.setWindowIcon(application_icon())
    window = MainWindow()
    if isinstance(application, Application):
        application.file_requested.connect(window.open_path)
        application.failed.connect(window.show_error, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = lambda kind, error, frames: application.failed.emit(error)
        threading.excepthook = lambda hooked: application.failed.emit(hooked.exc_value)
        _keep_responsive(application)
        _keep_memory_low(application)
    if demo:
        window.files.open_demo()
    elif path is not None:
        window.files.open(path, unit=unit)
    window.show()
    return application, window


def _new_application() -> Application:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, names)):
        raise EegReviewError("the window needs a display, and there is none (see eegreview --help)")
    warnings: list[str] = []

    def note(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        """Qt would otherwise abort, with a page of text."""
        warnings.append(" ".join(message.split()))
        if kind == QtMsgType.QtFatalMsg:
            if sys.stderr:
                print(
                    f"eegreview: the window cannot open: {warnings[0]}", file=sys.stderr, flush=True
                )
            os._exit(1)

    previous = qInstallMessageHandler(note)
    application = Application(["eegreview"])
    qInstallMessageHandler(previous)
    return application


def _keep_responsive(application: QApplication) -> None:
    """Collect garbage only on this thread, which alone may destroy Qt's objects."""
    # Each drawing call gives up the GIL, and would wait 5 ms for it behind a busy job.
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    gc.freeze()

    def collect() -> None:
        young, _, old = gc.get_count()
        if young > gc.get_threshold()[0]:
            gc.collect(2 if old >= _FULL_COLLECTION_EVERY else 1)

    timer = QTimer(application, interval=_COLLECT_MILLISECONDS)
    timer.timeout.connect(collect)
    timer.start()


def _keep_memory_low(application: QApplication) -> None:
    """Give back to the system what background jobs have freed."""
    share_one_heap()
    timer = QTimer(application, interval=_RELEASE_MILLISECONDS)
    # PySide reads the source of every module that is imported, and Python would keep it all.
    timer.timeout.connect(linecache.clearcache)
    timer.timeout.connect(release_freed_memory)
    timer.start()
