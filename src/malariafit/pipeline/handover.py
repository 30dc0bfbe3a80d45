"""Handing a local job to the run's forker, over a socket in a folder that only this user can open.

The job's own process stays, so that Snakemake can wait for it or kill it: the fork ends when that process does.
"""

import json
import os
import signal
import socket
from collections.abc import Sequence
from pathlib import Path

ADDRESS = "MALARIAFIT_FORKER"
TERMINAL = (1, 2)


def hand_over(words: Sequence[str]) -> int | None:
    """The job's exit status, or None if there is no forker to take it."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"."], TERMINAL)
            connection.sendall(json.dumps([str(Path.cwd()), words]).encode() + b"\n")
            if not connection.recv(1):
                return None
        except (KeyError, OSError):
            return None
        if not (status := connection.recv(1)):  # the fork was killed, perhaps for its memory
            signal.raise_signal(signal.SIGKILL)
        return status[0]


def receive(connection: socket.socket) -> tuple[list[int], str, list[str]]:
    """The job's terminal, its folder and its words."""
    terminal = socket.recv_fds(connection, 1, len(TERMINAL))[1]
    with connection.makefile("rb") as request:
        folder, words = json.loads(request.readline())
    return terminal, folder, words


def take_over(connection: socket.socket, terminal: list[int], folder: str) -> None:
    """In the fork. From here on, the job's own process will not run it."""
    for theirs, own in zip(terminal, TERMINAL, strict=True):
        os.dup2(theirs, own)
    os.chdir(folder)
    connection.sendall(b".")


def report(connection: socket.socket, status: int) -> None:
    connection.sendall(bytes([status]))
