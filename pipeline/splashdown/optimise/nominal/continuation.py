"""Continuation: from a solved ascent to the solution of a harder problem, in strides."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from splashdown.optimise.nominal.ascent import STEP_TOLERANCE, Ascent, Ending

ROUGH = 1e-3
"""The step tolerance of a solve on the way."""
SHORTEST_STRIDE, LONGER, MOST_STRIDES = 0.02, 1.5, 20
"""Strides are parts of the whole way. One that succeeds makes the next longer."""


class Shortfall(NamedTuple):
    size: float
    words: str


class Homotopy(NamedTuple):
    """A way from a solved problem to another."""

    name: str
    start: Ascent
    move: Callable[[Ascent, float], None] | None = None
    """Changes a copy of the last solution to the problem at this part of the way, up to 1. Without
    it, `start` already has the new problem, and is solved in one stride."""
    shortfall: Callable[[Ascent], Shortfall] | None = None
    """How far an ascent is from the end of the way, for a refusal."""
    least_gain: float | None = None
    """If given, the way is optional: it is taken if it gains this part of the final mass."""


class Stride(NamedTuple):
    ascent: Ascent
    ending: Ending
    """MET only if it also has a payload."""
    arrives: bool


def follow(way: Homotopy) -> Iterator[Stride]:
    """Try the whole way at once, and halve each stride that fails, until one arrives."""
    reached, done, stride = way.start, 0.0, 1.0
    for _ in range(MOST_STRIDES if way.move else 1):
        trial, part = reached.copy(), min(done + stride, 1.0)
        if way.move:
            way.move(trial, part)
        ending = trial.optimise(way.name, STEP_TOLERANCE if part == 1.0 else ROUGH)
        ending = Ending.MISSED if ending == Ending.MET and trial.payload < 0 else ending
        yield Stride(trial, ending, arrives := ending == Ending.MET and part == 1.0)
        if ending == Ending.MET:
            reached, done, stride = trial, part, LONGER * stride
        else:
            stride = (part - done) / 2
        if arrives or stride < SHORTEST_STRIDE:
            return
