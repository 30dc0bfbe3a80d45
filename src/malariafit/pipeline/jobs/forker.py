"""Running a run's local jobs as forks of one process, so that each library is imported once and not by every job.

`python -m malariafit.pipeline.jobs.forker DESCRIPTOR` serves that listening socket until its input is closed.
"""

import gc
import importlib
import os
import select
import shutil
import socket
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from malariafit.pipeline import handover
from malariafit.pipeline.jobs import runner

DIAGNOSING = ("posterior", "assess", "leave_one_out", "backtest", "pool")
SOLVING = ("model", "least_squares", "sample", *DIAGNOSING)


def serve(listener: socket.socket) -> None:
    runner.prepare_process()
    forks: set[int] = set()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        # A job that is not taken runs by itself, and so gives its own message for whatever went wrong.
        with listener.accept()[0] as connection, suppress(Exception):
            terminal, folder, words = handover.receive(connection)
            try:
                _import_for(words[0])
                if not (fork := os.fork()):
                    listener.close()
                    _work(connection, terminal, folder, words)
                forks.add(fork)
            finally:
                for descriptor in terminal:
                    os.close(descriptor)
        forks = {fork for fork in forks if not os.waitpid(fork, os.WNOHANG)[0]}
    shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    for fork in forks:
        os.waitpid(fork, 0)


def _import_for(rule: str) -> None:
    importlib.import_module(f"malariafit.pipeline.jobs.{rule}")
    if rule in SOLVING:
        from malariafit.solver.cache import load_compiler

        load_compiler()
    if rule in DIAGNOSING:
        from malariafit.sampler.arviz_calls import load_arviz

        load_arviz()
    gc.freeze()  # or a fork would copy every page that its garbage collector visits


def _work(connection: socket.socket, terminal: list[int], folder: str, words: list[str]) -> NoReturn:
    def end_with_job() -> None:
        with suppress(OSError):
            connection.recv(1)
        os._exit(1)

    try:
        handover.take_over(connection, terminal, folder)
        threading.Thread(target=end_with_job, daemon=True).start()
        handover.report(connection, runner.run_logged(*words))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
