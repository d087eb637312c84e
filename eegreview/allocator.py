"""Settings of glibc's memory allocator. With any other C library they do nothing."""

import ctypes
import platform
import sys
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_LARGEST_FROM_HEAP = 32 * 2**20


def reuse_freed_memory() -> None:
    """Keep freed memory for a scan's next block, which would otherwise fault in every page anew."""
    if libc := _glibc():
        libc.mallopt(_MMAP_THRESHOLD, _LARGEST_FROM_HEAP)
        libc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_FROM_HEAP)


def share_one_heap() -> None:
    """Give threads no heaps of their own, each of which would stay as large as its largest job."""
    if libc := _glibc():
        libc.mallopt(_ARENA_MAX, 1)


def release_freed_memory() -> None:
    if libc := _glibc():
        libc.malloc_trim(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    is_glibc = sys.platform == "linux" and platform.libc_ver()[0] == "glibc"
    return ctypes.CDLL(None) if is_glibc else None
