"""Where shipped files and the user's own data are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def _bundled(in_checkout: str) -> Path:
    """A wheel and a frozen build hold the folder inside the package, a checkout beside it."""
    packaged = _PACKAGE / "_bundled" / Path(in_checkout).name
    return packaged if packaged.is_dir() else _PACKAGE.parent / in_checkout


def resources_dir() -> Path:
    """Give the folder of the icons, montages and templates."""
    return _bundled("resources")


def shipped_models_dir() -> Path:
    """Give the folder of the models that come with the program."""
    return _bundled("models")


def shipped_kernels_dir() -> Path:
    """Give the folder of the machine code that a frozen build holds."""
    return _bundled("kernels")


def kernel_cache_dirs() -> list[Path]:
    """List where compiled kernels are kept: beside their source, or else in the user's cache."""
    return [
        _PACKAGE / "kernels" / "__pycache__",
        platformdirs.user_cache_path("eegreview", False) / "kernels",
    ]


def manual_dir() -> Path:
    """Give the folder of the manual. The reference pages lie in the folder above it."""
    return _bundled("docs/manual")


def home_dir(*subfolders: str) -> Path:
    """Give the folder of the store, settings and model library, made for its owner only."""
    chosen = os.environ.get("EEGREVIEW_HOME")
    folder = (
        Path(chosen).expanduser() if chosen else platformdirs.user_data_path("eegreview", False)
    )
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in subfolders:
        folder = folder / name
        folder.mkdir(mode=0o700, exist_ok=True)
    return folder
