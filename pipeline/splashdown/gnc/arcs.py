"""The nominal as a flight meets it: a list of arcs, each one unbroken burn or coast."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

import numpy as np

from splashdown.gnc.steering import Steering
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS, Motor
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.warm_start import nominal_phases
from splashdown.physics.motors import BURNT, THRUST, TIME, burn_table

SPACING = 0.05
"""Seconds between the rows of a burn's schedule."""


@dataclass(frozen=True, eq=False)
class Arc:
    number: int
    first_phase: int
    phases: tuple[Phase, ...]
    start: float
    end: float
    mass: float
    """As it starts, without what is dropped then."""

    @property
    def stage(self) -> int:
        return self.phases[0].stage

    @property
    def burns(self) -> bool:
        return self.phases[0].kind != Kind.COAST

    @property
    def is_guided(self) -> bool:
        """Whether it is the guided stage's burn."""
        return self.phases[-1].guided

    @property
    def is_cut_off(self) -> bool:
        """Whether a command ends it, and not the end of its propellant."""
        return self.phases[-1].free or not self.burns

    @cached_property
    def schedule(self) -> tuple[Array, Array, Array]:
        """A burn's nominal times, masses and vacuum thrusts."""
        rows, time, mass = [], self.start, self.mass + self.phases[0].dropped_mass
        for phase in self.phases:
            assert phase.motor is not None
            table, mass = burn_table(_resampled(phase.motor)), mass - phase.dropped_mass
            rows.append(np.c_[time + table[:, TIME], mass - table[:, BURNT], table[:, THRUST]])
            time, mass = time + phase.duration, mass - table[-1, BURNT]
        times, masses, thrusts = np.ascontiguousarray(np.vstack(rows).T)
        return times, masses, thrusts

    def mass_at(self, clock: float) -> float:
        """At this nominal time, without what is dropped then."""
        times, masses, _ = self.schedule
        return float(np.interp(clock + SIMULTANEOUS, times, masses))

    def thrust_at(self, clock: float) -> float:
        times, _, thrusts = self.schedule
        return float(np.interp(clock, times, thrusts, right=0.0))

    def push_at(self, clocks: Array | tuple[float, ...]) -> Array:
        """The thrust acceleration in a vacuum."""
        times, masses, thrusts = self.schedule
        return np.interp(clocks, times, thrusts) / np.interp(clocks, times, masses)

    def clock_at(self, mass: float) -> float:
        """The nominal time at which the vehicle has this mass."""
        return float(np.interp(self.mass - mass, self._gone, self.schedule[0]))

    @cached_property
    def _gone(self) -> Array:
        return self.mass - self.schedule[1]


def _resampled(motor: Motor) -> Motor:
    if len(set(motor.flow)) == 1:
        return motor
    time = np.union1d(motor.time, np.arange(0, motor.burn_time, SPACING))
    thrust, flow = (np.interp(time, motor.time, values) for values in (motor.thrust, motor.flow))
    return Motor(tuple(time), tuple(thrust), tuple(flow), motor.exit_area)


@lru_cache(maxsize=8)
def arcs_of(scenario: Scenario, nominal: Nominal) -> tuple[Arc, ...]:
    ascent = [phase for phase in nominal_phases(scenario, nominal) if phase.kind != Kind.FALL]
    arcs, first = list[Arc](), 0
    for _, group in groupby(ascent, lambda phase: (phase.stage, phase.kind == Kind.COAST)):
        phases, start = tuple(group), float(nominal.phase_start[first])
        end = start + math.fsum(phase.duration for phase in phases)
        mass = float(nominal.mass[np.searchsorted(nominal.point_phase, first)])
        arcs.append(Arc(len(arcs), first, phases, start, end, mass))
        first += len(phases)
    return tuple(arcs)


def guided_arc(scenario: Scenario, nominal: Nominal) -> Arc:
    return next(arc for arc in arcs_of(scenario, nominal) if arc.is_guided)


@lru_cache(maxsize=8)
def nominal_steering(nominal: Nominal) -> Steering:
    """From the pad to orbit. A coast turns evenly from one burn to the next. Do not change it."""
    burning = np.isfinite(nominal.thrust_direction[:, 0])
    times = np.maximum.accumulate(nominal.time)
    return np.column_stack([nominal.thrust_direction, times])[burning]


def guided_steering(scenario: Scenario, nominal: Nominal) -> Steering:
    """The nominal's, from the start of guidance to the guided stage's burnout."""
    guided = np.flatnonzero([phase.guided for phase in nominal_phases(scenario, nominal)])
    burning = np.isfinite(nominal.thrust_direction[:, 0])
    return nominal_steering(nominal)[np.isin(nominal.point_phase[burning], guided)]
