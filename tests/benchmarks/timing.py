"""How the benchmarks take a time."""

import time


class Stopwatch:
    """Adds up the CPU time of the process inside its `with` blocks."""

    seconds = 0.0

    def __enter__(self):
        self._start = time.process_time()
        return self

    def __exit__(self, *exception):
        self.seconds += time.process_time() - self._start


def timed(function):
    """The seconds that one call takes, and its result."""
    with Stopwatch() as watch:
        result = function()
    return watch.seconds, result


def best(measure, seconds=2.0, most=20):
    """The fastest ``(seconds, result)`` of `measure`, repeated `most` times or for `seconds`."""
    runs = [measure()]
    while len(runs) < most and sum(run[0] for run in runs) < seconds:
        runs.append(measure())
    return min(runs, key=lambda run: run[0])


def best_time(function, **limits):
    """`best`, for a whole call."""
    return best(lambda: timed(function), **limits)
