"""Getting an ascent to converge: by trying again, or by approaching its problem in steps."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.feasibility import KEPT
from splashdown.optimise.nominal.fencing import fence_excesses
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.plan import Plan, Return

Attempt = tuple[Ascent, Ending]

ROUNDS, MOST_LOSSES = 7, 3
SHORTER, DEARER = 0.3, 5.0
"""Factors for a further round: on its first trust regions, and on the penalty of a miss."""
LESSENED = 1e-3
"""If a higher penalty shrinks a miss by less than this part, the miss is as small as it gets."""
POLISHES, WORTH_POLISHING = 4, 5e-5
"""The most restarts of a cooled solve; and the gain, over the final mass, that is worth another."""
ROUGH = 1e-3
"""The step tolerance of an intermediate solve."""
CAUTIOUS, SHORTEST_STRIDE = 0.25, 0.02
"""Continuation steps, as parts of the whole way: a careful first one, and the shortest."""
LONGER, MOST_STRIDES = 1.5, 16


def rank(attempt: Attempt) -> tuple[int, float]:
    """A key that sorts attempts from worst to best: by how they ended, and then by merit."""
    ascent, ending = attempt
    return -ending.value, ascent.merit if ending == Ending.MET else 0.0


def settle(ascent: Ascent, stage: str, reach: float = 1.0) -> Ending:
    """Optimise. Retry with shorter steps if that fails, or with higher penalties if it misses."""
    losses, miss = 0, math.inf
    for _ in range(ROUNDS):
        ending = ascent.optimise(stage, reach * SHORTER**losses)
        if ending == Ending.MET:
            _polish(ascent, stage)
            break
        problem = ascent.plan.problem
        if ending == Ending.LOST:
            losses += 1
        elif (miss := _lesser_miss(ascent.plan, miss)) == 0.0:
            break
        else:
            problem.limit_weight[problem.limit_peak > KEPT] *= DEARER
            if ascent.fencing:
                ascent.fencing = replace(ascent.fencing, priority=DEARER * ascent.fencing.priority)
        if losses == MOST_LOSSES or ascent.payload < 0:
            break
        problem.splashdown_weight = problem.neutral_weight = DEARER * problem.splashdown_weight
    return ending


def _lesser_miss(plan: Plan, before: float) -> float:
    """The summed violation of returns, fences and limits; 0 unless it is less than `before`."""
    peaks, returns = plan.problem.limit_peak, [planned_miss(plan, which) for which in Return]
    returns += fence_excesses(plan).clip(min=0).tolist()
    miss = float(np.nansum(np.abs(returns)) / plan.problem.length_unit + peaks[peaks > KEPT].sum())
    return miss if miss < (1 - LESSENED) * before else 0.0


def _polish(ascent: Ascent, stage: str) -> None:
    """Restart a solve that damping forced to converge, for as long as that gains."""
    for _ in range(POLISHES):
        if not ascent.cooled:
            break
        again = ascent.copy()
        if again.optimise(stage, SHORTER) != Ending.MET or again.merit < ascent.merit:
            break
        again.cooled &= again.merit - ascent.merit > WORTH_POLISHING * ascent.final_mass
        vars(ascent).update(vars(again))


def approach(
    ascent: Ascent, stage: str, move: Callable[[Ascent, float], None], stride: float = 1.0
) -> Attempt:
    """Continuation from a solved ascent to another problem, which `move` sets up part of the way.

    A stride that fails is halved. It ends as LOST if it never arrives, or the payload runs out.
    """
    done = 0.0
    for _ in range(MOST_STRIDES):
        trial, part = ascent.copy(), min(done + stride, 1.0)
        move(trial, part)
        ending = trial.optimise(stage, tolerance=ROUGH)
        if trial.payload < 0 <= ascent.payload:
            break
        if ending == Ending.MET and part == 1.0:
            return trial, settle(trial, stage, SHORTER)
        if ending == Ending.MET:
            ascent, done, stride = trial, part, LONGER * stride
        elif (stride := (part - done) / 2) < SHORTEST_STRIDE:
            break
    return trial, Ending.LOST
