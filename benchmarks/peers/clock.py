"""CPU time of this process and its children."""

import resource
import time

import psutil


def cpu_seconds() -> float:
    """Return the CPU used so far, with ended children (compilers) and living ones (Stan's workers)."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    living = (child.cpu_times() for child in psutil.Process().children(recursive=True))
    return time.process_time() + ended.ru_utime + ended.ru_stime + sum(times.user + times.system for times in living)
