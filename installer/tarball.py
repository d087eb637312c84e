"""The Linux archive that needs no root: unpack it anywhere and run `eegreview`."""

import platform
import tarfile
from pathlib import Path

from eegreview import __version__
from installer.layout import DIST, FROZEN, HERE, ICONS


def pack() -> Path:
    package = DIST / f"eegreview-{__version__}-linux-{platform.machine()}.tar.gz"
    extras = [
        HERE / "linux" / name for name in ("add-to-menu", "eegreview.desktop", "file-types.xml")
    ]
    extras.append(ICONS / "eegreview.svg")
    with tarfile.open(package, "w:gz", compresslevel=4) as archive:
        archive.add(FROZEN, "eegreview", filter=_ownerless)
        for extra in extras:
            archive.add(extra, f"eegreview/{extra.name}", filter=_ownerless)
    return package


def _ownerless(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
