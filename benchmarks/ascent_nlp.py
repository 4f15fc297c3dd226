"""How much payload can another optimiser add to ours? The whole ascent as one program for IPOPT.

Run as `python -m benchmarks.ascent_nlp [INDEX ...]`, on the launchers of `launchers.py`. The exit
status is 1 if a gain reaches 0.1 %, or if either optimiser fails.

The program takes our list of phases, and our answer as its start. The rest is its own: the physics
of `ascent_physics.py`, Gauss collocation, unit directions as equalities, and injection at a point
of the target orbit whose free elements are variables. IPOPT is local: it seeks no distant optimum.
"""

import argparse
import math
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import casadi as ca
import numpy as np
from benchmarks import ascent_physics as physics
from benchmarks.ascent_physics import Value
from benchmarks.launchers import draw
from scipy.interpolate import CubicSpline

from splashdown import InfeasibleError, load_config, solve_nominal
from splashdown.model.arrays import Array
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.phases import Kind, Phase, ascent_phases

NOTABLE_GAIN = 1e-3
DEGREE = 4
"""Gauss points in an interval. Its end is then of order 8."""
GAUSS = ca.collocation_points(DEGREE, "legendre")
LONGEST_INTERVAL = {
    Kind.PITCH_PROGRAM: 4.0,
    Kind.GRAVITY_TURN: 3.0,
    Kind.STEERED: 15.0,
    Kind.COAST: 150.0,
}
"""In seconds, at the start's durations."""
LEAST_INTERVALS, LEAST_FREE_INTERVALS = 2, 10
"""In a phase. A free one may grow far beyond its start."""
SHORTEST_PHASE = 1e-3
LENGTH_UNIT, SPEED_UNIT, TIME_UNIT = 1e6, 1e3, 1e2
STATE_UNITS = np.repeat([LENGTH_UNIT, SPEED_UNIT], 3)
EQUATORIAL = 1e-6
"""An orbit has no node of its own if the sine of its inclination is below this."""
OPTIONS = {
    "print_time": False,
    "detect_simple_bounds": True,
    "ipopt": {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-7,
        "max_iter": 500,
        "max_cpu_time": 120.0,
        # Two burns with no coast between them can trade seconds at no cost. A stronger barrier, or
        # a looser bound on the defects, would let IPOPT wander off along that ridge.
        "mu_init": 1e-8,
        "bound_mult_init_method": "mu-based",
        "theta_max_fact": 1.0,
        "bound_push": 1e-6,
        "bound_frac": 1e-6,
        "mumps_permuting_scaling": 0,  # its pivots fill the factors, at many times the cost
        "mumps_scaling": 0,
        "mumps_pivot_order": 6,  # QAMD, for the dense columns of the payload and the durations
    },
}
UNLIMITED = (
    "mission.max_q_alpha_kpa_deg=null",
    "mission.max_staging_angle_deg=null",
    "vehicle.pitch_back_s=0",
)
"""The program has no limits on the steering."""


class IpoptFailed(RuntimeError):
    pass


def mesh(phase: Phase, duration: float) -> Array:
    """The intervals' edges, as parts of the phase. Each corner of the thrust curve is one."""
    corners = np.array(phase.motor.time) / phase.motor.burn_time if phase.motor else [0.0, 1.0]
    least = LEAST_FREE_INTERVALS if phase.free else LEAST_INTERVALS
    count = max(least, duration / LONGEST_INTERVAL[phase.kind])
    pieces = [np.linspace(a, b, math.ceil(count * (b - a)) + 1)[1:] for a, b in pairwise(corners)]
    return np.hstack([0.0, *pieces])


def resample(nominal: Nominal, phase: int, values: Array, parts: Array) -> Array:
    """One of the nominal's histories at these parts of a phase, a column for each."""
    own = nominal.point_phase == phase
    times, distinct = np.unique(nominal.time[own], return_index=True)
    if len(times) == 1:
        return np.tile(values[own][:1].T, len(parts))
    spline = CubicSpline((times - times[0]) / np.ptp(times), values[own][distinct])
    return spline(parts).T


class Program:
    def __init__(self, scenario: Scenario, nominal: Nominal):
        self.scenario, self.nominal, self.opti = scenario, nominal, ca.Opti()
        self.phases = ascent_phases(scenario)
        self.airflow, self.loads, self.rate = physics.flight_functions(scenario)
        self.payload = self.variable(nominal.payload_mass, nominal.final_mass)
        self.opti.minimize(-self.payload / nominal.final_mass)
        self.kick, self.azimuth = self._pitch_over()
        self.durations = [self._duration(index) for index in range(len(self.phases))]
        self._share_propellant()
        state, mass = (
            physics.pad_state(scenario),
            physics.mass_without_payload(scenario) + self.payload,
        )
        for index, phase in enumerate(self.phases):
            state, mass = self._fly(index, state, mass - phase.dropped_mass)
        self._inject(state)

    def variable(
        self, guess: float, unit: float = 1.0, lower: float = -np.inf, upper: float = np.inf
    ) -> ca.MX:
        scaled = self.opti.variable()
        self.opti.set_initial(scaled, guess / unit)
        self.opti.subject_to(self.opti.bounded(lower / unit, scaled, upper / unit))
        return unit * scaled

    def columns(self, guess: Array) -> ca.MX:
        symbol = self.opti.variable(*guess.shape)
        self.opti.set_initial(symbol, guess)
        return symbol

    def match(self, states: ca.MX, others: ca.MX) -> None:
        self.opti.subject_to(ca.vec(ca.diag(1 / STATE_UNITS) @ (states - others)) == 0)

    def _pitch_over(self) -> tuple[Value, Value]:
        """The kick, and its azimuth on the side that the mission names."""
        mission, nominal = self.scenario.mission, self.nominal
        if not self.scenario.vehicle.pitch_over:
            return 0.0, 0.0
        side = 0.0 if mission.northward else math.pi
        reach = math.pi / 2 if physics.has_two_planes(self.scenario) else np.inf
        off_side = math.remainder(nominal.launch_azimuth - side, math.tau)
        kick = self.variable(nominal.kick_angle, nominal.kick_angle, lower=0.0)
        return kick, side + self.variable(off_side, lower=-reach, upper=reach)

    def _duration(self, index: int) -> Value:
        if not self.phases[index].free:
            return self.phases[index].duration
        return self.variable(self.nominal.phase_duration[index], TIME_UNIT, SHORTEST_PHASE)

    def _share_propellant(self) -> None:
        """A stage's free burns use up its propellant. The last stage may keep some."""
        burns = [i for i, phase in enumerate(self.phases) if phase.free and phase.motor]
        for stage in {self.phases[i].stage for i in burns}:
            own = [i for i in burns if self.phases[i].stage == stage]
            excess = sum(self.durations[i] - self.phases[i].duration for i in own) / TIME_UNIT
            self.opti.subject_to(excess <= 0 if stage == self.phases[-1].stage else excess == 0)

    def _fly(self, index: int, start: ca.MX, mass: ca.MX) -> tuple[ca.MX, ca.MX]:
        """Collocate a phase from this state and mass. Returns both at its end."""
        phase, duration = self.phases[index], self.durations[index]
        edges = mesh(phase, self.nominal.phase_duration[index])
        parts = (edges[:-1, None] + np.outer(np.diff(edges), GAUSS)).ravel()
        inner, ends = self._states(index, parts), self._states(index, edges[1:])
        thrust, burnt = physics.burn(phase.motor, np.r_[parts, 1.0])
        masses = mass - duration * ca.DM(burnt).T
        exit_area = phase.motor.exit_area if phase.motor else 0.0
        direction = self._steering(index, parts, inner)
        rates = self.rate.map(len(parts))(
            inner, masses[:-1], thrust[None, :-1], exit_area, direction
        )
        self._collocate(duration * np.diff(edges)[None], start, inner, ends, rates)
        off_pad = [start] if index else []
        self._keep_limits(phase, ca.horzcat(*off_pad, inner, ends))
        return ends[:, -1], masses[-1]

    def _states(self, index: int, parts: Array) -> ca.MX:
        history = np.c_[self.nominal.position, self.nominal.velocity] / STATE_UNITS
        return ca.diag(STATE_UNITS) @ self.columns(resample(self.nominal, index, history, parts))

    def _collocate(
        self, widths: ca.MX, start: ca.MX, inner: ca.MX, ends: ca.MX, rates: ca.MX
    ) -> None:
        """The polynomial through an interval's start and Gauss points has their rates."""
        slope, reach, _ = ca.collocation_coeff(GAUSS)
        count = ends.shape[1]
        each, starts = ca.DM.eye(count), ca.horzcat(start, ends)[:, :count]

        def weighted(weights: ca.DM) -> ca.MX:
            return starts @ ca.kron(each, weights[0, :]) + inner @ ca.kron(each, weights[1:, :])

        self.match(weighted(slope), rates * ca.kron(widths, ca.DM.ones(len(STATE_UNITS), DEGREE)))
        self.match(weighted(reach), ends)

    def _steering(self, index: int, parts: Array, states: ca.MX) -> ca.MX:
        phase, nominal = self.phases[index], self.nominal
        if phase.kind == Kind.COAST:
            return ca.DM.zeros(3)
        if phase.kind == Kind.GRAVITY_TURN:
            return self.airflow.map(len(parts))(states)
        if phase.kind == Kind.PITCH_PROGRAM:
            times = sum(self.durations[:index]) + phase.duration * parts
            program = self.scenario, self.kick, self.azimuth
            return ca.horzcat(*(physics.pitch_program(*program, time) for time in times))
        directions = self.columns(resample(nominal, index, nominal.thrust_direction, parts))
        self.opti.subject_to(ca.sum1(directions**2) == 1)
        return directions

    def _keep_limits(self, phase: Phase, states: ca.MX) -> None:
        mission = self.scenario.mission
        height, log_q, log_flux = self.loads.map(states.shape[1])(states)
        if mission.max_dynamic_pressure:
            self.opti.subject_to(log_q <= math.log(mission.max_dynamic_pressure))
        if mission.max_heat_flux and phase.exposed:
            self.opti.subject_to(log_flux <= math.log(mission.max_heat_flux))
        if phase.kind in (Kind.STEERED, Kind.COAST):
            self.opti.subject_to((height - min(mission.site_altitude, 0.0)) / LENGTH_UNIT >= 0)

    def _inject(self, state: ca.MX) -> None:
        mu, orbit = self.scenario.earth.mu, self.scenario.mission.orbit
        r, v = self.nominal.position[-1], self.nominal.velocity[-1]
        node = first_node = orbit.node or 0.0
        if orbit.node is None and abs(math.sin(orbit.inclination)) >= EQUATORIAL:
            first_node = physics.node_of(r, v)
            node = self.variable(first_node)
        plane, perigee = (first_node, orbit.inclination), orbit.perigee or 0.0
        if orbit.perigee is None and orbit.eccentricity:
            perigee = self.variable(
                physics.angle_from_node(*plane, physics.toward_perigee(mu, r, v))
            )
        argument = self.variable(physics.angle_from_node(*plane, r))
        self.match(state, physics.orbit_state(mu, orbit, node, perigee, argument))

    def solve(self) -> float:
        self.opti.solver("ipopt", OPTIONS)
        try:
            return float(self.opti.solve().value(self.payload))
        except RuntimeError as error:
            raise IpoptFailed(f"IPOPT ended with {self.opti.return_status()}") from error


def check_modelled(scenario: Scenario) -> None:
    mission = scenario.mission
    present = {
        "wind": scenario.wind is not None,
        "air that varies with place": bool(scenario.atmosphere.density_variation),
        "a splash-down target": mission.constrains_splashdown,
        "zones": bool(mission.zones),
        "a fixed payload": mission.payload is not None,
        "further path limits": bool(mission.limits),
        "a range of azimuths": mission.launch_azimuth is not None,
        "a slew limit": scenario.algorithm.slew_limit is not None,
        "a pitch-back": bool(scenario.vehicle.pitch_back),
    }
    if lacking := [name for name, is_present in present.items() if is_present]:
        raise ValueError(f"the program does not model {', '.join(lacking)}")


def improve(scenario: Scenario, nominal: Nominal) -> float:
    """The payload in kg on which IPOPT converges from the nominal; or else `IpoptFailed`."""
    check_modelled(scenario)
    return Program(scenario, nominal).solve()


def holds(seed: int, index: int) -> bool:
    """Print both payloads of a launcher. True if IPOPT converges with no notable gain."""
    launch = draw(seed, index)
    print(f"{index}: {launch.describe()}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        stages = range(len(launch.vehicle["stages"]))
        turns = (f"vehicle.stages.{stage}.max_turn_rate_deg_s=unlimited" for stage in stages)
        scenario = load_config(*launch.arguments(Path(folder)), *UNLIMITED, *turns)
    try:
        nominal = solve_nominal(scenario)
        ours, theirs = nominal.payload_mass, improve(scenario, nominal)
    except (InfeasibleError, IpoptFailed) as error:
        print(f"    failed: {error}")
        return False
    gain = theirs / ours - 1
    print(f"    ours {ours:.2f} kg, IPOPT {theirs:.2f} kg, gain {100 * gain:+.4f} %")
    return gain < NOTABLE_GAIN


def main() -> int:
    parser = argparse.ArgumentParser(description="The payload that IPOPT adds to our nominal's.")
    parser.add_argument("indices", nargs="*", type=int, default=[0, 1, 2], metavar="INDEX")
    parser.add_argument("--seed", type=int, default=1, help="which fleet")
    options = parser.parse_args()
    if min(options.seed, *options.indices) < 0:
        parser.error("the seed and the indices cannot be negative")
    verdicts = [holds(options.seed, index) for index in options.indices]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
