"""What goes into the frozen folder beyond what PyInstaller finds, and what stays out."""

import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from eegreview.sleep.yasa_classifier import CLASSIFIER_FILE, classifier_path
from installer import kernels
from installer.layout import ROOT

Entry = tuple[str, str, str]
"""PyInstaller's name in the folder, source path and kind."""

UNUSED_MODULES = [
    *("dask", "distributed", "pandas", "wfdb", "cryptography", "aiohttp", "matplotlib"),
    # Only the file of YASA's classifier is read.
    *("yasa", "lightgbm", "antropy", "seaborn", "lspopt", "onnx.reference", "onnx.backend"),
    *("hypothesis", "mypy", "pytest", "_pytest", "IPython", "setuptools", "pkg_resources"),
    *("tkinter", "readline", "curses", "OpenGL", "pyqtgraph.opengl", "pyqtgraph.examples"),
    *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "mne_qt_browser"),
]
_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/|libqgtk3|eglfs|EglF|egldeviceintegrations|[wW]ayland|WlShell"
    r"|libqvnc|libqlinuxfb|opengl32sw|qdirect2d"
    r"|vkkhr|minimalegl|plugins/(generic|tls|networkinformation)/|Qt6(Network|Qml|Quick|Pdf)"
    r"|sklearn/datasets/(data|images|descr)/"
)
# Windows 10 has its own. Under Wine these would be stand-ins, which must never ship.
_PART_OF_WINDOWS = re.compile(r"(ucrt\w+|api-ms-win-[\w-]+|icuuc|mscms)\.dll", re.I)
# Python's own libraries differ between distributions, and desktops often lack the xcb helpers.
# The rest (fonts, X11, OpenGL, the C++ runtime) must be the workstation's own to suit its drivers.
_CARRIED_SYSTEM_LIBRARIES = re.compile(
    r"lib(python|ssl|crypto|sqlite3|ffi|bz2|lzma|mpdec|expat"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|util))\b|libpython"
)


def data_files() -> list[tuple[str, str]]:
    return [
        *((str(ROOT / name), f"eegreview/_bundled/{name}") for name in ("resources", "models")),
        (str(kernels.FOLDER), "eegreview/_bundled/kernels"),
        # The manual, and the reference pages to which it links.
        (str(ROOT / "docs"), "eegreview/_bundled"),
        # MNE reads its .pyi files at run time to learn what to load lazily.
        *collect_data_files("mne", includes=["**/*.pyi", "**/*.json", "**/*.txt"]),
        (str(classifier_path()), f"yasa/{Path(CLASSIFIER_FILE).parent}"),
        # The report's font where the workstation has none that suits.
        *collect_data_files("reportlab", includes=["fonts/Vera*", "fonts/bitstream-vera-*"]),
    ]


def modules_loaded_by_name() -> list[str]:
    def is_needed(name: str) -> bool:
        return not re.search(r"\.(tests|commands|datasets|gui|report|conftest)\b", name)

    for_mne = [*collect_submodules("mffpy", is_needed), *collect_submodules("defusedxml")]
    month_names = collect_submodules("dateparser.data")
    return [*_own_modules(), *collect_submodules("mne", is_needed), *for_mne, *month_names]


def kept(entries: list[Entry]) -> list[Entry]:
    def is_kept(name: str, source: str) -> bool:
        if _UNUSED_FILES.search(name.replace("\\", "/")) or _PART_OF_WINDOWS.fullmatch(name):
            return False
        return not is_system_library(Path(source)) or bool(_CARRIED_SYSTEM_LIBRARIES.match(name))

    return [entry for entry in entries if is_kept(*entry[:2])]


def is_system_library(path: Path) -> bool:
    return sys.platform == "linux" and bool(
        re.fullmatch(r"(/usr)?/lib(64|/[^/]+-linux-gnu)?", str(path.parent))
    )


def _own_modules() -> list[str]:
    paths = (path.relative_to(ROOT) for path in sorted((ROOT / "eegreview").rglob("*.py")))
    names = (".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths)
    return [name for name in names if not name.startswith(tuple(kernels.needless_modules()))]
