"""Compiling the kernels once, before any worker needs them."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from filelock import FileLock

from splashdown.flight import score, true_motor, truth
from splashdown.guidance import flyable, impact_point, replanner, steering
from splashdown.jit import cache_folder, records
from splashdown.nominal import first_guess, reflight
from splashdown.physics import integrate
from splashdown.physics.vectors import ZERO
from splashdown.physics.world import WORLD
from splashdown.planning import linearise, recede, schedule
from splashdown.planning.plan import MODEL, PARAMETER, PROBLEM, SEGMENT, Plan
from splashdown.planning.radau import RULE
from splashdown.solvers import condense, condensed, move_limits
from splashdown.solvers.iterate import allocate_iterate
from splashdown.solvers.subproblem import allocate


def compile_kernels(announce: Callable[[str], None]) -> None:
    """Compile every entry, or load it from the cache. Only one process at a time compiles."""
    finished = cache_folder() / "complete"
    if not finished.exists():
        announce("Compiling the numerical kernels. This takes up to a minute, and happens once.")
        with FileLock(cache_folder() / "lock"):
            _load()
            finished.touch()
    _load()


def _load() -> None:
    for function, *arguments in example_calls():
        function.compile(tuple(map(numba.typeof, arguments)))


def example_calls() -> list[tuple[Any, ...]]:
    """Each entry, with arguments of the types that it is called with."""
    row, table, world = np.zeros(2), np.zeros((2, 2)), records(1, WORLD)[0]
    arrays = (records(1, dtype) for dtype in (SEGMENT, PARAMETER, MODEL, WORLD, RULE))
    plan, sub = Plan(records(1, PROBLEM)[0], *arrays, table), allocate(1, 1)  # type: ignore[call-arg]
    pieces, history = records(1, true_motor.PIECE), records(1, truth.SAMPLE)
    vehicle = truth.Truth(records(1, truth.STATE)[0], world, pieces, table, history)
    memory, turns = records(1, move_limits.MEMORY), records(1, move_limits.TURN)
    return [
        (schedule.load_all_thrust, plan),
        (schedule.schedule, plan),
        (linearise.linearise, plan),
        (recede.recede, plan, 0.0, 0.0, 0.0, ZERO, ZERO, 0.0),
        (condense.condense, plan, sub),
        (condensed.finish_step, plan, sub),
        (condensed.structured_step, plan, sub, allocate_iterate(sub)),
        (move_limits.adapt, plan, sub, memory, turns),
        (integrate.coast, world, ZERO, ZERO, 0.0, 0.0),
        (integrate.fall, world, ZERO, ZERO, 0.0, table),
        (first_guess.fly_gravity_turn, plan, 0),
        (reflight.ascent_rate, plan, 0, 0.0, row, row, records(1, reflight.SAMPLE)[0]),
        (reflight.fall_rate, world, 0.0, row, row),
        (steering.direction_at, table, 0.0),
        (steering.write_steering, plan, 0, table),
        (steering.write_splice, table, table, 0.0, 0.0, 0.0, table),
        (replanner.predictions, plan),
        (flyable.predict, world, table, 0.0, ZERO, ZERO, 0.0, 0.0),
        (impact_point.hold_impact_point, plan, 0.0, ZERO, ZERO, ZERO, 0.0, 0.0, 0.0, table),
        (truth.fly_until, vehicle, table, 0.0),
        (score.write_profile, plan, table),
    ]
