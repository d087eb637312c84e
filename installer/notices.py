"""The licence notices of everything that the frozen folder holds."""

import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

from installer.contents import is_system_library
from installer.debian import package_holding

_LICENCE_FILE = re.compile(
    r"(licen[cs]e|copying|notice)[^/]*(?<!\.py)(?<!\.pyc)$|info/licenses/", re.I
)
_PREFACE = """eegreview includes the software below, each under its own terms.

Qt and PySide6 are used under the GNU LGPL version 3, unchanged and as shared libraries in
_internal/PySide6, which you may replace. The Qt Project publishes their source code.
The data that trained each model is credited in its card, in _internal/eegreview/_bundled/models.
"""


def text_for(sources: Iterable[Path]) -> str:
    """`sources` are the files that were collected."""
    sources = set(sources)
    sections = [_python(), *_python_packages(sources), *_system_packages(sources)]
    rule = "=" * 78
    return _PREFACE + "".join(f"\n{rule}\n{title}\n{rule}\n{text}\n" for title, text in sections)


def _python() -> tuple[str, str]:
    places = [Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)]
    files = [place / "LICENSE.txt" for place in places if (place / "LICENSE.txt").is_file()]
    return f"Python {sys.version.split()[0]}", _read(files[0]) if files else "PSF-2.0"


def _python_packages(sources: set[Path]) -> Iterator[tuple[str, str]]:
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        is_collected = any(Path(file.locate()) in sources for file in package.files or ())
        # PyInstaller's boot loader is the executable itself.
        if is_collected or package.name.lower() == "pyinstaller":
            yield f"{package.name} {package.version}", _licence_of(package)


def _licence_of(package: Distribution) -> str:
    files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
    declared = [
        *package.metadata.get_all("License-Expression", []),
        *package.metadata.get_all("License", []),
        *(line for line in package.metadata.get_all("Classifier", []) if line.startswith("Lic")),
    ]
    return "\n\n".join([*declared[:1], *(_read(Path(file.locate())) for file in files)])


def _system_packages(sources: set[Path]) -> Iterator[tuple[str, str]]:
    for name in sorted({package_holding(path.name) for path in sources if is_system_library(path)}):
        yield name, _read(Path("/usr/share/doc", name, "copyright"))
    for name in ("LGPL-3", "GPL-3"):
        if (path := Path("/usr/share/common-licenses", name)).is_file():
            yield f"{name}, for Qt", _read(path)


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")
