"""One flight: a loop over its arcs, in which navigation feeds guidance and guidance the vehicle."""

import math
from dataclasses import fields
from numbers import Integral, Real
from time import perf_counter

import numpy as np

from splashdown.errors import InputError
from splashdown.gnc.arcs import Arc, arcs_of, guided_arc
from splashdown.gnc.command import Order
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.programme import Programme, open_loop
from splashdown.gnc.to_orbit import OrbitGuidance
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.bodies import guided_body
from splashdown.model.dice import Dice
from splashdown.model.dispersions import EVEN_STEP, HistoryStep, history_times
from splashdown.model.records import Flight, Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import WholeFlight, peaks
from splashdown.optimise.planning.reference import dropped_at, planned_separation
from splashdown.optimise.planning.warm_start import upper_phases
from splashdown.physics.vectors import vector
from splashdown.simulate.draws import draw
from splashdown.simulate.drops import come_down
from splashdown.simulate.log import Cycle, cycle_log, flown_histories, unguided
from splashdown.simulate.motion import axis_of
from splashdown.simulate.pilot import Pilot, read_only
from splashdown.simulate.score import (
    Fields,
    FlightFailure,
    delivered,
    judge_injection,
    load_solid_stage,
    onward_plan,
    runs_dry,
    score_payload,
)
from splashdown.simulate.simulator import Simulator, guidance_point

HORIZON, SPARE_TIME = 2.0, 3000.0
"""A flight is given up after this many times the nominal's length, and these seconds more."""
_HISTORIES = [field.name for field in fields(Flight) if field.metadata["history"]]


def fly(
    scenario: Scenario,
    nominal: Nominal,
    seed: int,
    index: int,
    history_step: HistoryStep = EVEN_STEP,
) -> Flight:
    """Flight number `index` of the campaign with this seed. A failure is in its `status`."""
    for name, value in (("seed", seed), ("index", index)):
        if not isinstance(value, Integral) or value < 0:
            raise InputError(f"{name} must be a whole number from 0 up, not {value!r}")
    is_step = isinstance(history_step, Real) and 1e-3 <= history_step < math.inf
    if not (is_step or history_step in (None, "auto")):
        raise InputError(
            f'history_step must be None, "auto" or at least 0.001 s, not {history_step!r}'
        )
    return fly_dice(scenario, nominal, Dice(seed, index), history_step)


def fly_dice(scenario: Scenario, nominal: Nominal, dice: Dice, history_step: HistoryStep) -> Flight:
    started = perf_counter()
    flight = _Flight(scenario, read_only(nominal), dice, history_step)
    status, reason = Status.SCORED, ""
    try:
        flight.run()
    except FlightFailure as failure:
        status, reason = failure.status, str(failure)
    known = flight.summary()
    stays_up = flight.separation < math.inf and "splashdown_latitude" not in known
    if stays_up and status != Status.NO_ORBIT:
        status, reason = Status.NO_SPLASHDOWN, "the spent stage is still up after one revolution"
    if history_step is None:
        known = {name: value for name, value in known.items() if name not in _HISTORIES}
    return WholeFlight(int(status), reason, flight_time=perf_counter() - started, **known)


class _Flight:
    def __init__(self, scenario: Scenario, nominal: Nominal, dice: Dice, step: HistoryStep):
        self.scenario, self.nominal, self.dice = scenario, nominal, dice
        arcs, self.guided = arcs_of(scenario, nominal), guided_arc(scenario, nominal)
        first = 0 if scenario.noise.lower_stages else self.guided.number
        self.flown = range(first, len(arcs) if scenario.flies_to_orbit else self.guided.number + 1)
        self.horizon = HORIZON * arcs[self.flown[-1]].end + SPARE_TIME * scenario.flies_to_orbit
        self.horizon += scenario.noise.extra_burn_time
        self.draws, times = draw(scenario, dice), history_times(step, duration=self.horizon)
        self.vehicle = Simulator(scenario, nominal, dice, self.draws, times)
        self.programme = Programme(scenario, nominal) if scenario.noise.lower_stages else None
        self.pilot: Pilot | None = None
        self.above: OrbitGuidance | None = None
        self.cycles: dict[str, list[Cycle]] = {"the guided burn": [], "the stages above": []}
        self.known: Fields = {}
        self.ends: list[Array] = []
        """The time, position and velocity at the end of each arc."""

    @property
    def separation(self) -> float:
        """When the guided stage left, if it has."""
        dropped = self.vehicle.dropped.get(guided_body(self.scenario.vehicle).name)
        return dropped[0].time if dropped else math.inf

    def run(self) -> None:
        scenario, vehicle, state = self.scenario, self.vehicle, self.vehicle.state
        guided, solid_mass = self.guided.number, None
        if scenario.noise.lower_stages:
            vehicle.separate(vehicle.arcs[0])
        for number in self.flown:
            vehicle.begin(arc := vehicle.arcs[number])
            while not vehicle.is_over:
                vehicle.fly(*self._guide(arc, vehicle.measure()))
                if vehicle.time >= self.horizon:
                    raise FlightFailure(Status.NO_ORBIT, f"{arc.phases[0].name} never ended")
            self.ends.append(np.r_[state.time, state.position, state.velocity])
            if arc is not vehicle.arcs[-1]:
                vehicle.separate(vehicle.arcs[number + 1])
            if number == guided:
                self.known["draw_disturbance_along"] = float(state.disturbance_along)
                self.known["draw_disturbance_late"] = float(state.disturbance_late)
                if not scenario.flies_to_orbit:
                    self._score_by_plan()
                elif scenario.algorithm.replans and not scenario.vehicle.stages[-1].liquid:
                    solid_mass, too_much = load_solid_stage(scenario, self.nominal, self._burnout())
                    vehicle.unload(too_much)
        mass = solid_mass or float(state.mass)
        missed = self._judge_injection(mass) if scenario.flies_to_orbit else ""
        if faults := [*filter(None, [missed, *(unguided(*leg) for leg in self.cycles.items())])]:
            raise FlightFailure(Status.NO_ORBIT if missed else Status.UNGUIDED, "; ".join(faults))

    def _guide(self, arc: Arc, state: Measurement) -> tuple[Order, float]:
        """The order of whichever guidance is in charge, and when it hands over at the latest."""
        scenario, nominal, vehicle = self.scenario, self.nominal, self.vehicle
        is_above = arc.number > self.guided.number
        is_due = arc.is_guided and state.time >= nominal.ignition_time - SIMULTANEOUS
        if not (is_due or (is_above and scenario.algorithm.replans)):
            until = nominal.ignition_time if arc.is_guided else self.horizon
            if self.programme is None or scenario.algorithm.is_open_loop:
                return open_loop(nominal, arc), until
            return self.programme.step(arc, state), until
        if is_above:
            self.above = self.above or OrbitGuidance(scenario, nominal, vehicle.steering)
            started, order = perf_counter(), self.above.step(arc, state)
        else:
            self.pilot = self.pilot or self._hand_over()
            started, order = perf_counter(), Order(self.pilot.step(state))
        cycles = self.cycles["the stages above" if is_above else "the guided burn"]
        cycles.append(Cycle(state.time, perf_counter() - started, order.command))
        return order, self.horizon

    def _hand_over(self) -> Pilot:
        nominal, vehicle, point = self.nominal, self.vehicle, guidance_point(self.nominal)
        if self.scenario.noise.lower_stages:
            names = "draw_lower_along", "draw_lower_cross", "draw_lower_up", "draw_lower_altitude"
            errors = vehicle.axes @ (vehicle.state.velocity - nominal.velocity[point])
            high = vehicle.axes[2] @ (vehicle.state.position - nominal.position[point])
            self.known |= dict(zip(names, map(float, [*errors, high]), strict=True))
        return Pilot(self.scenario, nominal, vehicle.latency, vehicle.burnout)

    def _burnout(self) -> Measurement:
        """The true state and attitude in which the guided stage has left."""
        state = self.vehicle.state
        place = vector(state.position), vector(state.velocity)
        return Measurement(float(state.time), *place, float(state.mass), attitude=axis_of(state))

    def _score_by_plan(self) -> None:
        scenario, nominal, vehicle = self.scenario, self.nominal, self.vehicle
        plan = onward_plan(scenario, nominal, self._burnout())
        for body, index in dropped_at(plan, upper_phases(scenario, nominal)).items():
            vehicle.dropped.setdefault(body.name, (planned_separation(plan, index), body.mass))
        self.known |= score_payload(scenario, nominal, plan, vehicle.start_time)

    def _judge_injection(self, mass: float) -> str:
        """Why the flight is not in its orbit. If it is, its payload is recorded."""
        scenario, state = self.scenario, self.vehicle.state
        errors, missed = judge_injection(scenario, vector(state.position), vector(state.velocity))
        missed = runs_dry(scenario, float(state.mass)) or missed
        self.known |= errors | ({} if missed else delivered(scenario, self.nominal, mass))
        self.vehicle.coast_to_next_sample()
        return missed

    def summary(self) -> Fields:
        """All that is known, whatever became of the flight. What was dropped is flown down."""
        scenario, vehicle, draws = self.scenario, self.vehicle, self.draws
        flown, start = peaks(vehicle.state.limit_peaks[np.newaxis]), vehicle.start_time
        cycles = [cycle for leg in self.cycles.values() for cycle in leg]
        ends = np.reshape(self.ends, (-1, 7))
        return (
            flown_histories(vehicle, self.separation)
            | self.known
            | {name: float(np.fmax(x, self.known.get(name, math.nan))) for name, x in flown.items()}
            | cycle_log(scenario, self.nominal, cycles, start)
            | come_down(scenario, self.dice, draws, vehicle.air, vehicle.dropped, start)
            | draws.recorded(scenario.vehicle.guided_stage)
            | {
                "start_time": start,
                "event_time": ends[:, 0],
                "event_position": ends[:, 1:4],
                "event_velocity": ends[:, 4:],
                "peak_turn_rate": float(vehicle.state.peak_turn_rate),
                "draw_navigation_velocity": float(draws.velocity_bias @ vehicle.axes[2]),
            }
        )
