"""What each job asks of a cluster. A retry asks for twice as much, and sampling resumes from its checkpoint."""

# For each stage: a fixed part, and a part for each period of data. They are about twice the peak memory and several
# times the time measured on the bundled examples and on 626 weekly counts.
MEGABYTES = {
    "least_squares": (600, 0.3),
    "sample": (600, 0.2),
    "posterior": (800, 0.6),
    "assess": (800, 1.0),
    "leave_one_out": (800, 0.6),
    "backtest": (800, 0.6),
    "pool": (1000, 0.6),
}
MINUTES = {
    "least_squares": (5, 0.01),
    "sample": (10, 0.05),
    "posterior": (15, 0.1),
    "assess": (5, 0.01),
    "leave_one_out": (30, 0.2),
    "backtest": (20, 0.1),
    "pool": (60, 0.5),
}


def megabytes(stage: str, periods: int, attempt: int) -> int:
    return _grown(*MEGABYTES[stage], periods, attempt)


def minutes(stage: str, periods: int, attempt: int) -> int:
    return _grown(*MINUTES[stage], periods, attempt)


def _grown(fixed: float, each: float, periods: int, attempt: int) -> int:
    return round(fixed + each * periods) * 2 ** (attempt - 1)
