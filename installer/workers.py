"""What every frozen process runs before Qt is loaded. A worker does its work here, and exits.

PyInstaller's own hook would otherwise load Qt into each worker and helper process, which takes
time from the window just as it draws its first page, and memory for as long as they run.
"""

import multiprocessing
import sys
from pathlib import Path

from eegreview.threads import use_one_numeric_thread

# multiprocessing would otherwise try to load the parent's main script, which is not a file here.
__file__ = str(Path(__file__).with_name("launcher.py"))
use_one_numeric_thread()
multiprocessing.freeze_support()
if sys.argv[1:] == ["onnx-host"]:
    from eegreview.detection.onnx.host import serve

    sys.exit(serve())
