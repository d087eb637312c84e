"""The .deb: the frozen folder in /opt, with a menu entry, file types and the command."""

import platform
import re
import shutil
import subprocess
from pathlib import Path

from eegreview import __version__
from installer.layout import BUILD, DIST, FROZEN, HERE, ICONS, NOTICES

_CONTROL = """\
Package: eegreview
Version: {version}
Architecture: {architecture}
Maintainer: eegreview maintainers
Section: science
Priority: optional
Installed-Size: {kilobytes}
Depends: {depends}
Recommends: shared-mime-info, desktop-file-utils, fonts-wqy-microhei
Description: EEG review with Hilbert-Huang views and retrainable markers
 Opens clinical EEG, marks spikes and seizures in the background, and learns
 from the reader's corrections. It needs neither Python nor a network.
"""


def pack() -> Path:
    tree = BUILD / "debian"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(FROZEN, tree / "opt/eegreview", symlinks=True)
    for source, target in {
        HERE / "linux/eegreview.desktop": "usr/share/applications/eegreview.desktop",
        HERE / "linux/file-types.xml": "usr/share/mime/packages/eegreview.xml",
        ICONS / "eegreview.svg": "usr/share/icons/hicolor/scalable/apps/eegreview.svg",
        ICONS / "eegreview.png": "usr/share/icons/hicolor/256x256/apps/eegreview.png",
        FROZEN / "_internal" / NOTICES: "usr/share/doc/eegreview/copyright",
    }.items():
        (tree / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / target)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/eegreview").symlink_to("/opt/eegreview/eegreview")

    architecture = _output("dpkg", "--print-architecture").strip()
    control = _CONTROL.format(
        version=__version__,
        architecture=architecture,
        kilobytes=_output("du", "-sk", tree).split()[0],
        depends=", ".join(_dependencies()),
    )
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(control, encoding="utf-8")
    # Every user must be able to read it, whatever the builder's umask.
    _output("chmod", "-R", "u+w,go=u-w", tree)
    package = DIST / f"eegreview_{__version__}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zzstd", "-z12", "--build", tree, package)
    return package


def package_holding(library: str) -> str:
    return _output("dpkg-query", "--search", f"*-linux-gnu/{library}").partition(":")[0]


def _dependencies() -> list[str]:
    """The packages of every library that the folder needs and does not hold, and a font."""
    binaries = [FROZEN / "eegreview", *FROZEN.rglob("*.so"), *FROZEN.rglob("*.so.*")]
    needed = set(re.findall(r"NEEDED\s+(\S+)", _output("objdump", "-p", *binaries)))
    packages = {package_holding(name) for name in needed - {path.name for path in binaries}}
    libc = f"libc6 (>= {platform.libc_ver()[1]})"
    return [libc, *sorted(packages - {"libc6"}), "fonts-dejavu-core"]


def _output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
