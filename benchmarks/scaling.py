"""How a long job scales with cores and with its length."""

import re
import statistics
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

from benchmarks.measure import Row, duration, seconds

Item = TypeVar("Item")
Run = Callable[[Sequence[Item], int], object]  # on items and threads; it drops each result as it comes

_TURNS = 15
_LITTLE_STOLEN = 0.05  # of the cores' time


class _Turn(NamedTuple):
    """Seconds on one thread and on two, and the share of the cores that a virtual machine's host took meanwhile."""

    one: float
    two: float
    stolen: float


def scaling_rows(run: Run[Item], many: Sequence[Item], name: str) -> Iterator[Row]:
    """`run` is timed on `many`, and on each tenth of them."""
    size = len(many) // 10
    tenths = [many[first : first + size] for first in range(0, len(many), size)]
    run(tenths[0], 2)
    turns = [_turn(run, few) for few in islice(cycle(tenths), _TURNS)]
    stolen = statistics.fmean(turn.stolen for turn in turns)
    remark = f"; the host took {stolen:.0%} of the cores" if stolen else ""
    yield _two_thread_row(f"{size} {name} on two threads{remark}", turns)
    calm = [turn for turn in turns if turn.stolen < _LITTLE_STOLEN]
    if 0 < len(calm) < len(turns):
        yield _two_thread_row(f"The {len(calm)} turns of {_TURNS} in which it took under {_LITTLE_STOLEN:.0%}", calm)
    yield _length_row(f"Ten times the {name}", partial(run, many, 2), [partial(run, few, 2) for few in tenths])


def _turn(run: Run[Item], few: Sequence[Item]) -> _Turn:
    before = _stolen_seconds()
    one, two = (seconds(partial(run, few, threads)) for threads in (1, 2))
    return _Turn(one, two, (_stolen_seconds() - before) / (one + two))


def _stolen_seconds() -> float:
    """From the average core. Only Linux counts them."""
    return getattr(psutil.cpu_times(), "steal", 0.0) / psutil.cpu_count()


def _two_thread_row(job: str, turns: list[_Turn]) -> Row:
    one, two, _ = map(statistics.median, zip(*turns, strict=True))
    gain = statistics.median(turn.one / turn.two for turn in turns)
    return Row(job, duration(two), f"{duration(one)} on one", f"{gain:.2f}×", "1.7×")


def _length_row(job: str, whole: Callable[[], object], tenths: list[Callable[[], object]]) -> Row:
    """Half the tenths run before the whole and half after it, so that both sides meet the same load on the machine."""
    turns = []
    for _ in range(3):
        before, long, after = sum(map(seconds, tenths[:5])), seconds(whole), sum(map(seconds, tenths[5:]))
        turns.append((long, (before + after) / 10, 10 * long / (before + after)))
    long, short, ratio = map(statistics.median, zip(*turns, strict=True))
    return Row(
        job,
        f"{duration(long)}, {_working_megabytes(whole):.1f} MB",
        f"{duration(short)}, {_working_megabytes(tenths[0]):.1f} MB",
        f"{ratio:.1f}× the time",
        "11× at most; flat memory",
    )


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset / 1e6
    if psutil.LINUX:  # where getrusage would count the peak of the parent too
        return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if psutil.MACOS else 1e6 / 1024)


def _working_megabytes(work: Callable[[], object]) -> float:
    """The peak of what Python and the kernels allocate."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6
