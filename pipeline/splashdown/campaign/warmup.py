"""Compiling the kernels once, before any worker needs them."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from splashdown.debris import descent as debris
from splashdown.gnc import held_point, last_turn, planner, steering, turn_timing
from splashdown.gnc.turn import Moment, Turn
from splashdown.kernels.jit import cache_folder
from splashdown.kernels.layout import record, records
from splashdown.optimise.nominal import reflight, rough_flight
from splashdown.optimise.planning import linearise, path_limits, recede, schedule
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.plan import Fence, Parameter, Plan, Problem, Segment
from splashdown.optimise.planning.radau import Rule
from splashdown.optimise.solvers import condense, condensed, step_control
from splashdown.optimise.solvers.iterate import allocate_iterate
from splashdown.optimise.solvers.subproblem import allocate
from splashdown.physics import earth, integrate, vacuum_impact
from splashdown.physics.vectors import ZERO
from splashdown.physics.world import World
from splashdown.simulate import motion, score, true_motor, truth
from splashdown.store.locks import in_turn


def is_compiled() -> bool:
    return (cache_folder() / "complete").exists()


def compile_kernels(announce: Callable[[str], None]) -> None:
    """Compile every entry, or load it from the cache. Only one process at a time compiles."""
    if not is_compiled():
        announce("Compiling the numerical kernels. This takes about a minute, and happens once.")
        with in_turn(cache_folder() / "lock", announce):
            _load()
            (cache_folder() / "complete").touch()
    _load()


def _load() -> None:
    for function, *arguments in example_calls():
        function.compile(tuple(map(numba.typeof, arguments)))


def example_calls() -> list[tuple[Any, ...]]:
    """Each entry, with arguments of the types that it is called with."""
    row, table, world = np.zeros(2), np.zeros((2, 2)), record(World)
    arrays: list[Any] = [
        records(1, kind) for kind in (Problem, Segment, Parameter, Fence, Model, World, Rule)
    ]
    plan, sub = Plan._make([*arrays, table]), allocate(1, 1)
    pieces, history = records(1, true_motor.Piece), records(1, motion.Sample)
    vehicle = motion.Truth(records(1, motion.State), plan.worlds, pieces, table, history)
    turns, moment = records(1, Turn), Moment(0.0, ZERO, ZERO, 0.0, 0.0)
    flying, thrown = (world.earth, world.vehicle), (0.0, ZERO, ZERO, integrate.TO_GROUND)
    return [
        (schedule.load_all_thrust, plan),
        (schedule.schedule, plan),
        (linearise.linearise, plan),
        (path_limits.write_limit_values, plan, table),
        (earth.write_places, world.earth, row, table, records(1, earth.Place)),
        (recede.recede, plan, 0.0, 0.0, 0.0, ZERO, ZERO, 0.0),
        (condense.condense, plan, sub),
        (condensed.finish_step, plan, sub),
        (condensed.structured_step, plan, sub, allocate_iterate(sub)),
        (step_control.adapt, plan, sub, record(step_control.Past), table),
        (integrate.coast, *flying, ZERO, ZERO, 0.0, 0.0),
        (integrate.descend, *flying, ZERO, ZERO, 0.0, integrate.TO_GROUND, table),
        (earth.fixed_vertical, world.earth, 0.0, ZERO),
        (debris.write_path, world.earth, 0.0, 0.0, table, 0.0, table),
        (debris.write_probes, *flying, *thrown, table, table, 0.0, table[np.newaxis]),
        (vacuum_impact.write_impact_points, world.earth, row, table, table),
        (rough_flight.fly_roughly, plan, 0),
        (reflight.ascent_rate, plan, 0, 0.0, row, row, record(reflight.Sample)),
        (steering.direction_at, table, 0.0),
        (steering.write_steering, plan, 0, table),
        (steering.write_splice, table, table, 0.0, 0.0, 0.0, table),
        (planner.predicted_miss, plan),
        (held_point.aim_across, plan),
        (held_point.redraw, plan, 0.0, table),
        (last_turn.predict, plan.worlds, table, 0.0, ZERO, ZERO, 0.0, 0.0),
        (last_turn.take_over, plan, turns, moment, table),
        (turn_timing.time_turn, plan, turns, table, 0.0),
        (last_turn.steer, plan, turns, moment, 0.0, 0.0, table, table),
        (last_turn.watch, turns, 0.0, ZERO, table),
        (truth.fly_until, vehicle, table, 0.0, 0.0),
        (score.write_profile, plan, table),
    ]
