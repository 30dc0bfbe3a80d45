"""One live run for each folder. The lock is the operating system's, so it ends with its process, however that ends."""

import fcntl
import os
import sys
from pathlib import Path

from malariafit.errors import InputError
from malariafit.pipeline.paths import LOCK_FILE


def hold_lock(folder: Path) -> None:
    path = folder / LOCK_FILE
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)  # left open on purpose
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(f"{folder.resolve()}: another run is using this folder. Wait for it, or stop it.") from None
    except OSError:
        print("warning: this file system has no locks, so take care not to start a second run here.", file=sys.stderr)
