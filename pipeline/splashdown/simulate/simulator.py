"""The true vehicle as the guidance meets it: measurements out, late commands in."""

import math
from collections import deque
from dataclasses import replace
from functools import partial

import numpy as np

from splashdown.gnc.arcs import Arc, arcs_of, guided_steering, nominal_steering
from splashdown.gnc.autopilot import LOST_TIME, MOST_PHASE, Autopilot
from splashdown.gnc.command import Order
from splashdown.gnc.navigation import MassEstimate, Measurement
from splashdown.gnc.steering import Steering, direction_at
from splashdown.kernels.layout import Records, array_of, record, records
from splashdown.model.arrays import Array
from splashdown.model.ascent import Jettison, Stage
from splashdown.model.dice import Dice
from splashdown.model.records import Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.physics.earth import Globe, clearance, vertical
from splashdown.physics.rigid_body import UNTURNED, pointed
from splashdown.physics.vectors import vector
from splashdown.physics.world import wiener_time
from splashdown.simulate import true_motor
from splashdown.simulate.draws import GUIDED_NOISE, OTHER_NOISE, Draws
from splashdown.simulate.drops import TrueAir
from splashdown.simulate.motion import Sample, State, Truth, axis_of
from splashdown.simulate.score import FlightFailure
from splashdown.simulate.truth import COUNTED, fly_until

TICK = 0.05
"""Seconds for which the white noise is held, which is also the longest integration step."""
LONG_COAST, COAST_TICK = 100.0, 0.25
"""A coast of more seconds than the first takes steps of the second."""
NOISE_HORIZON, SPARE_NOISE = 1.5, 30.0
"""A burn's noise is drawn for this many times its nominal length, and these seconds more."""
LATE = 1.0
"""The seconds before burnout that `draw_disturbance_late` covers."""


def local_axes(earth: Globe, position: Array, velocity: Array) -> Array:
    """Rows: downrange, crossrange and up."""
    up = np.array(vertical(earth, vector(position)))
    across = np.cross(up, velocity)
    across /= np.linalg.norm(across) or 1.0
    return np.array([np.cross(across, up), across, up])


def guidance_point(nominal: Nominal) -> int:
    """The index of the nominal's point at which guidance starts."""
    return int(np.searchsorted(nominal.point_phase, np.argmax(nominal.phase_number == 1)))


class Simulator:
    """`begin` each arc, and `fly` orders until it `is_over`. It starts on the pad, or else at the
    start of guidance with the errors drawn for that."""

    def __init__(
        self, scenario: Scenario, nominal: Nominal, dice: Dice, draws: Draws, sample_times: Array
    ):
        self._scenario, self._nominal, self._dice, self._draws = scenario, nominal, dice, draws
        noise, algorithm = scenario.noise, scenario.algorithm
        self.air = TrueAir(scenario, draws.density, draws.air)
        self.world, self.state = self.air.world, record(State)
        self.world.vehicle.area *= 1 + draws.ascent_drag
        earth, state, point = self.world.earth, self.state, guidance_point(nominal)
        self.axes = local_axes(earth, nominal.position[point], nominal.velocity[point])
        self.steering = guided_steering(scenario, nominal)
        if noise.lower_stages:
            self.steering, point = nominal_steering(nominal), 0
        self.start_time = state.time = float(nominal.time[point])
        room = max(clearance(earth, vector(nominal.position[point])), 0.0)
        state.position = nominal.position[point] + max(draws.altitude, -room) * self.axes[2]
        state.velocity = nominal.velocity[point] + draws.velocity @ self.axes
        state.mass, state.exposed = nominal.mass[point], np.isfinite(nominal.heat_flux[point])
        state.attitude[:] = pointed(UNTURNED, direction_at(self.steering, self.start_time))
        state.is_rigid, state.senses_airflow = noise.rigid_body, not algorithm.is_open_loop
        state.parallel_ratio, state.limit_peaks[:] = noise.parallel_ratio, math.nan
        for name in state.sensors.layout.names or ():
            setattr(state.sensors, name, getattr(draws, name, 0.0))
        # The true vehicle has the limit and the delay that the algorithm plans for, under any law.
        self.latency = max(noise.latency, algorithm.latency) if algorithm.replans else 0.0
        self.history: Records[Sample] = records(len(sample_times), Sample)
        self.history["time"] = self.start_time + sample_times
        self.dropped: dict[str, tuple[Separation, float]] = {}
        """By name, the state and the mass of each body that has left."""
        self.arcs = list(arcs_of(scenario, nominal))
        self._pending: deque[tuple[float, Steering]] = deque()
        self._arc: Arc | None = None

    @property
    def time(self) -> float:
        return float(self.state.time)

    def begin(self, arc: Arc) -> None:
        """Light this arc's motors."""
        scenario, state, last = self._scenario, self.state, self._arc
        clock = arc.start if last else self.start_time
        if last is None or last.stage != arc.stage:
            self._fit_stage(arc.stage)
        self._arc, self.is_over = arc, False
        self._estimate = MassEstimate(scenario, self._nominal, arc, self.time, clock)
        burn, normals = true_motor.coast(self.time), np.zeros((1, 4))
        if arc.burns:
            is_last = arc.stage == len(scenario.vehicle.stages) - 1
            propellant = math.inf if is_last else state.mass - state.airframe.mass[1]
            firing = scenario, self._draws, arc, self.time, clock, propellant
            self._burn_until = partial(true_motor.burn, *firing)
            burn = self._burn_until()
            purpose = (GUIDED_NOISE,) if arc.is_guided else (OTHER_NOISE, arc.number)
            count = int((NOISE_HORIZON * (arc.end - clock) + SPARE_NOISE) / TICK)
            normals = self._dice.stream(*purpose).standard_normal((count, 4))
        self._light(burn, normals, not arc.burns and arc.end - arc.start > LONG_COAST)

    def separate(self, arc: Arc) -> None:
        """Drop what leaves before this arc. What a stage burnt beyond its load was its own mass."""
        surplus = float(self.state.mass) - arc.phases[0].dropped_mass - arc.mass
        for body in arc.phases[0].dropped:
            self._drop(body, surplus if isinstance(body.part, Stage) else 0.0)

    def unload(self, mass: float) -> None:
        """Fly on with this much less payload."""
        self.state.mass -= mass
        self.arcs[:] = [replace(arc, mass=arc.mass - mass) for arc in self.arcs]

    def _drop(self, body: SpentBody, surplus: float = 0.0) -> None:
        state = self.state
        start = Separation(self.time, vector(state.position), vector(state.velocity))
        self.dropped[body.name] = start, max(body.mass + surplus, body.mass / 2)
        state.mass -= body.count * body.mass + surplus
        state.exposed |= isinstance(body.part, Jettison) and body.part.exposes_payload

    def _fit_stage(self, stage: int) -> None:
        scenario, state, frame = self._scenario, self.state, self.state.airframe
        state.slew_limit = min(scenario.noise.slew_limit or math.inf, scenario.turn_limit(stage))
        burns = [arc.schedule for arc in self.arcs if arc.stage == stage and arc.burns]
        masses, motor = np.hstack(burns)[1], scenario.vehicle.stages[stage].motor
        unburnt = self._nominal.propellant_left if stage == self.arcs[-1].stage else 0.0
        frame.mass[:], frame.peak_thrust = (masses[0], masses[-1] - unburnt), max(motor.thrust)
        frame.misalignment[1:] = self._draws.stages[stage].pointing
        if state.is_rigid:
            figures = vars(scenario.attitudes[stage]).copy()
            frame.normal_area = figures.pop("normal_force") * scenario.vehicle.drag.area
            for name, value in figures.items():
                setattr(frame, name, value)
        state.deflection[:], state.autopilot = 0.0, record(Autopilot)

    def _light(self, burn: true_motor.Burn, normals: Array, is_long: bool) -> None:
        state, held = self.state, COAST_TICK if is_long else TICK
        quickens = state.is_rigid and not is_long
        ticks = math.ceil(state.airframe.bandwidth * held / MOST_PHASE - 1e-9) if quickens else 1
        state.epoch, state.tick_length, state.ticks_held = state.time, held / ticks, ticks
        state.tick, state.steered_tick, state.piece = 0, -1, 0
        state.tick_axis[:] = axis_of(state)
        noise, unit_time = self._scenario.noise, wiener_time(self._scenario)
        state.noise_size = noise.disturbance * math.sqrt(unit_time / held)
        state.disturbance_along = state.disturbance_late = state.sensors.delta_v = 0.0
        # In a long coast, navigation knows that its accelerometers read only their own bias.
        state.sensors.accelerometer_bias[:] = 0.0 if is_long else self._draws.accelerometer_bias
        state.late_from, state.autopilot.is_running = burn.burnout - LATE, False
        state.autopilot.disturbance[:] = 0.0
        self.burnout, self._to_drop = float(burn.pieces["end"][-1]), deque(burn.drops)
        self._spent = burn.burnout
        self.truth = Truth(
            array_of(state), array_of(self.world), burn.pieces, normals, self.history
        )
        self._advance(self.time)

    def _shut_down(self, time: float) -> None:
        burn = self._burn_until(time)
        self.truth = self.truth._replace(pieces=burn.pieces)
        self.burnout, self._spent = float(burn.pieces["end"][-1]), burn.burnout
        self.state.late_from = burn.burnout - LATE

    def measure(self) -> Measurement:
        return self._estimate(Measurement(*self._readings))

    def fly(self, order: Order, until: float = math.inf) -> None:
        """Send an order, and fly until its next cycle or the arc's end; `until` at the latest."""
        self._pending.append((self.time + self.latency, order.command.steering))
        if (shutdown := max(order.command.cut_off_time, self.time + self.latency)) < self._spent:
            self._shut_down(shutdown)
        until = min(until, order.command.next_time, order.end_time, self.burnout)
        while True:
            arrival = self._pending[0][0] if self._pending else math.inf
            drop = self._to_drop[0][0] if self._to_drop else math.inf
            if min(arrival, drop, until) > self.time:
                self._advance(min(arrival, drop, until), order.end_delta_v)
            if self.time >= arrival:
                self.steering = self._pending.popleft()[1]
            elif self.time >= drop:
                self._drop(self._to_drop.popleft()[1])
                self._advance(self.time)
            else:
                break
        is_cut_off = order.end_delta_v - self.state.sensors.delta_v < COUNTED
        self.is_over = is_cut_off or self.time >= min(order.end_time, self.burnout)
        while self.is_over and self._to_drop:
            self._drop(self._to_drop.popleft()[1])

    def coast_to_next_sample(self) -> None:
        """So that the history ends in orbit, however far apart its samples are."""
        if self.state.samples < len(self.history):
            due = float(self.history[self.state.samples].time)
            self._light(true_motor.coast(self.time), np.zeros((1, 4)), is_long=True)
            kept = self.state.limit_peaks.copy(), self.state.peak_turn_rate
            fly_until(self.truth, self.steering, due + 1e-6, math.inf)
            self.state.limit_peaks, self.state.peak_turn_rate = kept

    def _advance(self, until: float, cut_off: float = math.inf) -> None:
        self._readings, state = fly_until(self.truth, self.steering, until, cut_off), self.state
        if state.crashed:
            reason = f"the vehicle was lost {self.time:.1f} s after lift-off"
            raise FlightFailure(Status.DIVERGED, reason)
        if state.autopilot.adrift > LOST_TIME:
            assert self._arc is not None
            stage = self._scenario.vehicle.stages[self._arc.stage].name
            means, key = ("thrusters", "thruster_torque_n_m")
            if state.autopilot.is_gimballed:
                means, key = "gimbal", "gimbal_deg, gimbal_rate_deg_s and bandwidth_rad_s"
            raise FlightFailure(
                Status.LOST_CONTROL,
                f"the {means} of {stage} could not hold the vehicle's attitude {self.time:.1f} s "
                f"after lift-off; see that stage's attitude.{key}",
            )
