"""The NSIS installer."""

import os
import shutil
import subprocess
from pathlib import Path

from PIL import Image

from eegreview import __version__
from installer.layout import BUILD, DIST, FROZEN, HERE, ICONS


def pack() -> Path:
    icon = BUILD / "eegreview.ico"
    Image.open(ICONS / "eegreview.png").save(icon)
    package = DIST / f"eegreview-{__version__}-setup.exe"
    definitions = {"VERSION": __version__, "FOLDER": FROZEN, "ICON": icon, "OUTPUT": package}
    compiler = shutil.which("makensis") or Path(os.environ["PROGRAMFILES(X86)"], "NSIS/makensis")
    options = [f"-D{name}={value}" for name, value in definitions.items()]
    subprocess.run([compiler, "-V2", *options, HERE / "nsis/eegreview.nsi"], check=True)
    return package
