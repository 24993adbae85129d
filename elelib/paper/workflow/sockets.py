"""Addresses for Jupyter kernels that run side by side."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

# A socket's whole path may have 103 bytes on macOS and 107 on Linux.
_LONGEST_FOLDER = 80


@contextmanager
def kernel_sockets() -> Iterator[dict[str, str]]:
    """Options that give one ``KernelManager`` socket files of its own, except on Windows.

    By default Jupyter picks free TCP ports and lets go of them until the kernel has started.
    Another process can take one meanwhile, and then the kernel dies.
    """
    if sys.platform == "win32":
        yield {}
        return
    fits = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER
    with tempfile.TemporaryDirectory(dir=None if fits else "/tmp") as folder:
        yield {"transport": "ipc", "ip": os.path.join(folder, "k")}
