# PyInstaller's recipe. Run it through `python -m installer`.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

from PIL import Image

from eegreview import __version__
from installer import contents, kernels, macos, notices
from installer.layout import BUILD, HERE, ICONS, NOTICES, ROOT, WINDOWS_ICON

kernels.compile_all()
analysis = Analysis(
    [str(HERE / "workers.py"), str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    datas=contents.data_files(),
    hiddenimports=contents.modules_loaded_by_name(),
    excludes=[*contents.UNUSED_MODULES, *kernels.needless_modules()],
)
binaries = contents.kept(analysis.binaries)
datas = contents.kept(analysis.datas)
sources = [Path(source) for _, source, _ in (*analysis.pure, *binaries, *datas) if source]
(BUILD / NOTICES).write_text(notices.text_for(sources), encoding="utf-8")
datas.append((NOTICES, str(BUILD / NOTICES), "DATA"))
archive = PYZ(analysis.pure)
# The hook that loads Qt comes after the workers have turned off, and before the program.
scripts = sorted(analysis.scripts, key=lambda each: {"pyi_rth_pyside6": 1, "launcher": 2}.get(each[0], 0))


def executable(name, console):
    icon = None if sys.platform == "linux" else str(ICONS / "eegreview.png")
    return EXE(
        archive, scripts, exclude_binaries=True, name=name, console=console, icon=icon,
        upx=False,
    )


# Windows decides per executable whether there is a console, so it gets one of each.
executables = [executable("eegreview", console=sys.platform != "darwin")]
if sys.platform == "win32":
    executables.append(executable("eegreview-window", console=False))
    Image.open(ICONS / "eegreview.png").save(WINDOWS_ICON)
folder = COLLECT(*executables, binaries, datas, name="eegreview", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=macos.APP.name,
        icon=str(ICONS / "eegreview.png"),
        bundle_identifier="eegreview",
        version=__version__,
        info_plist=macos.INFO_PLIST,
    )
