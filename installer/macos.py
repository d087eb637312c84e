"""The app bundle, in a disk image."""

import platform
import shutil
import subprocess
from pathlib import Path

from eegreview import __version__
from installer.layout import BUILD, DIST, FROZEN

APP = FROZEN.with_suffix(".app")
INFO_PLIST = {
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "EEG recording",
            "CFBundleTypeExtensions": ["edf", "bdf"],
            "CFBundleTypeRole": "Viewer",
        }
    ],
}


def pack() -> Path:
    volume = BUILD / "volume"
    shutil.rmtree(volume, ignore_errors=True)
    # ditto keeps the signatures that a plain copy would break.
    subprocess.run(["ditto", APP, volume / APP.name], check=True)
    (volume / "Applications").symlink_to("/Applications")
    package = DIST / f"eegreview-{__version__}-macos-{platform.machine()}.dmg"
    options = ["-volname", "eegreview", "-format", "UDZO", "-ov", "-srcfolder"]
    subprocess.run(["hdiutil", "create", *options, volume, package], check=True)
    return package
