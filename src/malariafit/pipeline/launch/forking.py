"""Starting and stopping the process that local jobs are forked from."""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress

from malariafit.pipeline.handover import ADDRESS

_forkers: list[subprocess.Popen] = []


def start_forker() -> None:
    """Where it cannot be had, each job imports for itself. Forks of these libraries are safe only on Linux."""
    if sys.platform != "linux":
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="malariafit-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(f"{folder}/forker")
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", "malariafit.pipeline.jobs.forker", str(listener.fileno())]
        silent = subprocess.DEVNULL
        _forkers.append(
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=silent, stderr=silent, pass_fds=[listener.fileno()])
        )
        os.environ[ADDRESS] = listener.getsockname()


@atexit.register
def stop_forker() -> None:
    os.environ.pop(ADDRESS, None)
    while _forkers:
        with suppress(subprocess.TimeoutExpired):  # a job that outlasts its run ends with this process
            _forkers.pop().communicate(timeout=5)
