"""One closed-loop flight, from the start of guidance to its score."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import fields, replace
from itertools import starmap
from numbers import Integral
from time import perf_counter

import numpy as np

from splashdown.errors import InputError
from splashdown.gnc.command import Command
from splashdown.gnc.mpc import check_flyable, nominal_steering
from splashdown.gnc.replanner import Measurement
from splashdown.gnc.to_orbit import OrbitGuidance
from splashdown.kernels.layout import Records, join
from splashdown.model.arrays import Array
from splashdown.model.bodies import SpentBody, guided_body
from splashdown.model.dice import Dice
from splashdown.model.injection import ERRORS, elements, orbit_missed
from splashdown.model.records import Flight, Nominal, Outcome, Status
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Separation
from splashdown.optimise.constraints.stored import WholeFlight, histories, peaks
from splashdown.optimise.planning.reference import dropped_at, planned_separation
from splashdown.optimise.planning.warm_start import guided_phases, upper_phases
from splashdown.physics.earth import elevation, locate
from splashdown.physics.integrate import NO_TRACK
from splashdown.physics.orbits import injection_errors, orientation_errors
from splashdown.physics.vectors import vector
from splashdown.simulate.draws import GUIDED_NOISE, UPPER_NOISE, draw
from splashdown.simulate.drops import Drops
from splashdown.simulate.pilot import Pilot, read_only
from splashdown.simulate.score import (
    Fields,
    FlightFailure,
    delivered,
    onward_plan,
    payload_in,
    score_fall,
    score_payload,
)
from splashdown.simulate.simulator import Simulator
from splashdown.simulate.true_motor import guided_pieces, phase_pieces
from splashdown.simulate.truth import Sample

GUIDED_TICK, UPPER_TICK = 0.05, 0.25
"""Seconds for which the white noise is held, which is also the longest integration step."""
MOST_UPPER_CYCLES, MOST_FALL_STEPS = 20_000, 4000
UPPER_HORIZON = 1.5
"""Noise is drawn for this many times the nominal time to orbit, and then repeats."""
LATE = 1.0
"""The seconds before burnout that `draw_disturbance_late` covers."""
MOST_LOST = 0.25
"""The part of each leg's cycles that may find no plan."""
_HISTORIES = [field.name for field in fields(Flight) if field.metadata["history"]]

Cycle = tuple[float, float, Command]
"""A guidance cycle's time, the wall-clock seconds that it took, and its command."""


def fly(
    scenario: Scenario, nominal: Nominal, seed: int, index: int, history_step: float | None = 0.5
) -> Flight:
    """Flight number `index` of the campaign with this seed. A failure is in its `status`."""
    for name, value in (("seed", seed), ("index", index)):
        if not isinstance(value, Integral) or value < 0:
            raise InputError(f"{name} must be a whole number from 0 up, not {value!r}")
    if history_step is not None and not 1e-3 <= history_step < math.inf:
        raise InputError(f"history_step must be None or at least 0.001 s, not {history_step!r}")
    return fly_dice(scenario, nominal, Dice(seed, index), history_step)


def fly_dice(
    scenario: Scenario, nominal: Nominal, dice: Dice, history_step: float | None
) -> Flight:
    started = perf_counter()
    check_flyable(scenario)
    flight = _Flight(scenario, read_only(nominal), dice)
    status, reason = Status.SCORED, ""
    try:
        flight.run(history_step)
    except FlightFailure as failure:
        status, reason = failure.status, str(failure)
    if not flight.come_down() and status != Status.NO_ORBIT:
        status, reason = Status.NO_SPLASHDOWN, "the spent stage is still up after one revolution"
    known = flight.summary()
    if history_step is None:
        known = {name: value for name, value in known.items() if name not in _HISTORIES}
    return WholeFlight(int(status), reason, flight_time=perf_counter() - started, **known)


def _unguided(leg: str, cycles: list[Cycle]) -> str:
    lost = sum(command.outcome >= Outcome.UNCONVERGED for *_, command in cycles)
    text = f"{lost} of the {len(cycles)} guidance cycles of {leg} found no plan"
    return text if lost > MOST_LOST * len(cycles) else ""


class _Flight:
    def __init__(self, scenario: Scenario, nominal: Nominal, dice: Dice):
        self.scenario, self.nominal, self.dice = scenario, nominal, dice
        self.draws, self.pilot = draw(scenario, dice), Pilot(scenario, nominal)
        self.vehicle = Simulator(scenario, nominal, self.draws, nominal_steering(scenario, nominal))
        self.cycles: list[Cycle] = []
        self.known: Fields = {}
        self.drops, self.guided = Drops(scenario, dice), guided_body(scenario.vehicle)
        self.to_drop: deque[tuple[float, SpentBody]] = deque()
        """The bodies still to leave in the guided burn, with their true times."""
        self.track = np.full((MOST_FALL_STEPS, 2), math.nan)
        """The guided stage's way down."""

    def run(self, history_step: float | None) -> None:
        scenario, nominal = self.scenario, self.nominal
        tail_mass = self._guided_burn(history_step)
        state, upper = self.vehicle.state, upper_phases(scenario, nominal)
        position, velocity = vector(state.position), vector(state.velocity)
        # What the tail burns was part of the spent stage, not of the stack above it.
        stage_mass = scenario.vehicle.stages[scenario.vehicle.guided_stage].dry_mass
        stage = Measurement(
            state.time, position, velocity, max(stage_mass - tail_mass, stage_mass / 2)
        )
        state.mass += tail_mass
        stack = stage._replace(mass=state.mass - upper[0].dropped_mass)
        guided = replace(self.guided, mass=stage.mass)
        self._drop(guided, Separation(*stage[:3]), 1 + self.draws.drag, self.track)
        onward = onward_plan(scenario, nominal, stack, state.direction)
        self.known |= score_payload(scenario, nominal, onward)
        legs, missed = {"the guided burn": self.cycles.copy()}, ""
        if scenario.algorithm.to_orbit:
            for name in ("payload_mass", "propellant_margin", *self._flown_peaks()):
                del self.known[name]  # the flown values count, or none
            self._to_orbit()
            legs["the stages above"] = self.cycles[len(legs["the guided burn"]) :]
            missed = self._judge_injection()
        else:
            for body, index in dropped_at(onward, upper).items():
                self._drop_above(body, planned_separation(onward, index))
        if scenario.noise.lower_stages:
            self.drops.fly_lower_stages(nominal)
        if faults := [*filter(None, [missed, *starmap(_unguided, legs.items())])]:
            raise FlightFailure(Status.NO_ORBIT if missed else Status.UNGUIDED, "; ".join(faults))

    def come_down(self) -> bool:
        """Fly down all that was dropped. False if the guided stage was dropped, and stays up."""
        trajectory, impacts = self.drops.fall()
        self.known |= vars(trajectory) | vars(impacts)
        row = self.drops.row(self.guided)
        splashdown = score_fall(self.vehicle.world, self.nominal, self.known, row, self.track)
        self.known |= splashdown
        return bool(splashdown) or math.isnan(trajectory.separation_time[row])

    def _guided_burn(self, history_step: float | None) -> float:
        """Returns the mass that the motor's tail burns."""
        vehicle, nominal = self.vehicle, self.nominal
        phases = guided_phases(self.scenario, nominal)
        burn, tail = guided_pieces(phases, vehicle.time, self.scenario.noise, self.draws)
        pieces = join([burn, tail])
        starts = burn["start"][burn["dropped_mass"] > 0].tolist()
        dropping = [phase.dropped for phase in phases[1:] if phase.dropped]
        for time, bodies in zip(starts, dropping, strict=True):
            self.to_drop += ((time, body) for body in bodies)
        burnout, random = float(pieces["end"][-1]), self.dice.stream(GUIDED_NOISE)
        vehicle.state.late_from = burn["end"][-1] - LATE
        history = vehicle.start_leg(
            pieces, burnout - vehicle.time, GUIDED_TICK, random, history_step
        )
        try:
            self.pilot.start(vehicle.latency, burnout)
            while vehicle.time < burnout:
                self._fly(self._cycle(self.pilot.step).next_time)
        finally:
            self.known |= self._histories(history[: vehicle.state.samples])
            self.known["draw_disturbance_along"] = float(vehicle.state.disturbance_along)
            self.known["draw_disturbance_late"] = float(vehicle.state.disturbance_late)
        length = tail["end"] - tail["start"]
        return float(length @ (tail["flow"] + tail["flow_rate"] * length / 2))

    def _to_orbit(self) -> None:
        scenario, vehicle = self.scenario, self.vehicle
        *_, last_command = self.cycles[-1]
        guidance = OrbitGuidance(scenario, self.nominal, last_command.steering)
        phases = upper_phases(scenario, self.nominal)
        for phase in phases:
            for body in phase.dropped:
                self._drop_above(body, vehicle.separation())
            pieces = phase_pieces(replace(phase, free=True), vehicle.time)
            if phase is phases[0]:
                horizon = UPPER_HORIZON * sum(phase.duration for phase in phases)
                vehicle.start_leg(pieces, horizon, UPPER_TICK, self.dice.stream(UPPER_NOISE), None)
            else:
                vehicle.ignite(pieces)
            while True:
                self._fly(min(self._cycle(guidance.step).next_time, guidance.phase_end))
                if vehicle.time >= guidance.phase_end:
                    break
                if len(self.cycles) > MOST_UPPER_CYCLES:
                    raise FlightFailure(Status.NO_ORBIT, f"{phase.name} never came to its end")

    def _judge_injection(self) -> str:
        """Why the flight is not in its orbit. If it is, its payload is recorded."""
        mu, mission, state = self.scenario.earth.mu, self.scenario.mission, self.vehicle.state
        end = mu, mission.orbit, vector(state.position), vector(state.velocity)
        errors = injection_errors(*end)
        self.known |= dict(zip(ERRORS, errors, strict=True))
        target = elements(mu, mission.orbit, mission.injection_tolerances)
        if not (missed := orbit_missed(target, [*errors, *orientation_errors(*end)])):
            self.known |= delivered(self.scenario, self.nominal, float(state.mass))
        return missed

    def _cycle(self, step: Callable[[Measurement], Command]) -> Command:
        measurement = self.vehicle.measure()
        started = perf_counter()
        command = step(measurement)
        self.cycles.append((measurement.time, perf_counter() - started, command))
        self.vehicle.send(command.steering)
        return command

    def _drop(
        self, body: SpentBody, start: Separation, drag: float | None = None, track: Array = NO_TRACK
    ) -> None:
        self.drops.drop(body, start, self.vehicle.world.earth, 1 + self.draws.density, drag, track)

    def _drop_above(self, body: SpentBody, start: Separation) -> None:
        """The plan to orbit starts by dropping the guided stage, which has already left."""
        if body.name != self.guided.name:
            self._drop(body, start)

    def _fly(self, until: float) -> None:
        while self.to_drop and self.to_drop[0][0] <= until:
            time, body = self.to_drop.popleft()
            if self.vehicle.fly(time):
                self._drop(body, self.vehicle.separation())
        if not self.vehicle.fly(until):
            reason = f"the vehicle was lost {self.vehicle.time:.1f} s after lift-off"
            raise FlightFailure(Status.DIVERGED, reason)

    def _histories(self, history: Records[Sample]) -> Fields:
        places = locate(self.vehicle.world.earth, history["time"], history["position"])
        names = "position", "velocity", "mass", "thrust"
        return {name: history[name].copy() for name in names} | {
            "thrust_direction": history["direction"].copy(),
            "altitude": places["height"].copy(),
            "elevation": elevation(places, history["direction"]),
            "heat_flux": histories(history["limit_values"])["heat_flux"],
        }

    def _flown_peaks(self) -> dict[str, float]:
        return peaks(self.vehicle.state.limit_peaks[np.newaxis])

    def summary(self) -> Fields:
        draws, state = self.draws, self.vehicle.state
        highest = {
            name: float(np.fmax(flown, self.known.get(name, math.nan)))
            for name, flown in self._flown_peaks().items()
        }
        return (
            self.known
            | highest
            | self._cycle_log()
            | (draws.air.recorded() if draws.air else {})
            | {
                "peak_turn_rate": float(state.peak_turn_rate),
                "draw_altitude": draws.altitude,
                "draw_velocity_along": float(draws.velocity[0]),
                "draw_velocity_cross": float(draws.velocity[1]),
                "draw_velocity_up": float(draws.velocity[2]),
                "draw_extra_burn_time": draws.extra_burn_time,
                "draw_extra_impulse": draws.extra_impulse,
                "draw_thrust": draws.thrust,
                "draw_isp": draws.isp,
                "draw_density": draws.density,
                "draw_drag": draws.drag,
                "draw_navigation_velocity": float(draws.velocity_bias @ self.vehicle.axes[2]),
            }
        )

    def _cycle_log(self) -> Fields:
        if not self.cycles:  # the law failed before its first command
            return {}
        times, solve_times, commands = zip(*self.cycles, strict=True)
        _, next_times, outcomes, iterations, masses, misses, slacks = zip(*commands, strict=True)
        time, outcome = np.array(times), np.array(outcomes)
        period = np.array(next_times) - time
        return {
            "cone_slack": max(slacks),
            "fallback_steps": int((outcome >= Outcome.UNCONVERGED).sum()),
            "rescued_steps": int((outcome == Outcome.RESCUED).sum()),
            "step_time": time - self.nominal.ignition_time,
            "step_period": np.where(np.isfinite(period), period, self.scenario.algorithm.period),
            "solve_time": np.array(solve_times),
            "step_iterations": np.array(iterations),
            "step_outcome": outcome,
            "step_payload": payload_in(self.scenario, self.nominal, np.array(masses)),
            "step_miss": np.array(misses),
        }
