"""The ascent up to the start of guidance, on the nominal's steering and with no feedback.

The attitude follows each motor's own clock, so a burn that runs fast also turns fast. Boosters
share the first stage's errors.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from splashdown.geography.gnomonic import normalised
from splashdown.kernels.layout import array_of, record, records
from splashdown.model.bodies import SpentBody
from splashdown.model.records import Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning.warm_start import nominal_phases
from splashdown.physics.vectors import vector
from splashdown.physics.world import World, make_world, pad_state, with_air_errors
from splashdown.simulate.draws import LowerDraws
from splashdown.simulate.score import FlightFailure
from splashdown.simulate.true_motor import phase_pieces
from splashdown.simulate.truth import Sample, State, Truth, fly_until

LONGEST_STEP = 1.0
_NO_NOISE, _NO_HISTORY = np.zeros((1, 4)), records(0, Sample)


def lower_world(scenario: Scenario, draws: LowerDraws) -> World:
    world = with_air_errors(make_world(scenario, scenario.noise.j2), *(draws.air or ()))
    world.vehicle.area *= draws.density * draws.drag
    return world


def lower_separations(
    scenario: Scenario, nominal: Nominal, world: World, draws: LowerDraws
) -> Iterator[tuple[SpentBody, Separation]]:
    state = record(State)
    state.position[:], state.velocity[:] = pad_state(world)
    state.slew_limit, state.tick_length = math.inf, LONGEST_STEP
    for index, phase in enumerate(nominal_phases(scenario, nominal)):
        now = Separation(float(state.time), vector(state.position), vector(state.velocity))
        yield from ((body, now) for body in phase.dropped)
        if phase.guided:
            return

        own = nominal.point_phase == index
        thrust, pace, directions = 1.0, 1.0, np.zeros((own.sum(), 3))
        if phase.motor is not None:
            thrust = draws.thrust[phase.stage]
            pace, planned = thrust / draws.isp[phase.stage], nominal.thrust_direction[own]
            directions = normalised(planned + np.cross(draws.pointing[phase.stage], planned))
        times = now.time + (nominal.time[own] - nominal.phase_start[index]) / pace
        pieces = phase_pieces(replace(phase, free=False, dropped=()), now.time, thrust, pace)
        state.mass, state.piece = nominal.mass[own][0], -1
        truth = Truth(array_of(state), array_of(world), pieces, _NO_NOISE, _NO_HISTORY)
        fly_until(truth, np.column_stack([directions, times]), math.inf)
        if state.crashed:
            reason = f"flown from the pad, the vehicle was lost {state.time:.1f} s after lift-off"
            raise FlightFailure(Status.DIVERGED, reason)
