"""A whole rigid flight, stated again in plain SciPy and flown on the same guidance commands.

python -m benchmarks.plain_flight [key=value ...]

It shares the scenario, the random numbers and the tail-off's table with splashdown, and no
equation. The attitude is a matrix, the gimbal a differential equation, heights come from PROJ, and
every step is adaptive. The vehicle is unstable in the air, so the autopilot is stated again too.
It takes the ellipsoid, an atmosphere that depends on height alone, and no sounding.
"""

import sys
from dataclasses import dataclass, field
from itertools import pairwise
from time import thread_time
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from benchmarks.tables import figure, print_table
from numpy.linalg import norm
from pyproj import Transformer
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.spatial.transform import Rotation

import splashdown
from splashdown.model.dice import Dice
from splashdown.simulate.draws import draw
from splashdown.simulate.simulator import Simulator
from splashdown.simulate.true_motor import tail_off

MU, RADIUS, J2, SPIN = 3.986004418e14, 6378137.0, 1.08262668e-3, 7.292115e-5
FLIGHTS, TOLERANCES = 2, {"rtol": 1e-7, "atol": 1e-7}
GEODETIC = Transformer.from_crs(4978, 4979)
X = np.array([1.0, 0.0, 0.0])
R, V, MASS, AXES, RATE, GIMBAL, TILT = np.split(np.arange(25), [3, 6, 7, 16, 19, 22])


class Leg(NamedTuple):
    """One burn or coast: when it was ordered, and the white noise's normals."""

    stage: int
    burns: bool
    start: float
    is_long: bool
    normals: np.ndarray


@dataclass
class Recording:
    legs: list[Leg] = field(default_factory=list)
    commands: list[tuple[float, np.ndarray]] = field(default_factory=list)
    """When each takes effect, and its rows of (x, y, z, time)."""
    end: float = 0.0
    position: np.ndarray | None = None
    """The time and the place of injection."""
    tail_peak: float = 0.0


def recorded(scenario, nominal, seed, index):
    """The flight, and what its guidance ordered."""
    log = Recording()

    class Recorder(Simulator):
        def begin(self, arc):
            super().begin(arc)
            log.commands = log.commands or [(0.0, self.steering)]
            if arc.is_guided:
                log.tail_peak = max(arc.phases[-1].motor.thrust)
            is_long = not arc.burns and arc.end - arc.start > 100
            log.legs.append(Leg(arc.stage, arc.burns, self.time, is_long, self.truth.normals))

        def fly(self, order, until):
            log.commands.append((self.time + self.latency, order.command.steering))
            super().fly(order, until)
            log.end, log.position = self.time, self.state.position.copy()

    with patch("splashdown.simulate.fly.Simulator", Recorder):
        return splashdown.fly(scenario, nominal, seed, index), log


def cross(a, b):
    return skew(a) @ b


def skew(a):
    return np.array([[0, -a[2], a[1]], [a[2], 0, -a[0]], [-a[1], a[0], 0]])


def unit(a):
    return a / (norm(a) or 1.0)


def at_most(a, size):
    return a * min(1.0, size / (norm(a) or 1.0))


def angle(a, b):
    return np.arctan2(norm(cross(a, b)), a @ b)


def ordered(rows, time):
    after = np.searchsorted(rows[:, 3], time, "right")
    if after in (0, len(rows)):
        return rows[max(after - 1, 0), :3]
    (*a, start), (*b, end) = rows[after - 1 : after + 1]
    turn = angle(np.array(a), np.array(b)) * (time - start) / (end - start)
    return Rotation.from_rotvec(turn * unit(cross(a, b))).apply(a)


def nozzle(deflection):
    return np.cos(norm(deflection)) * X + np.sin(norm(deflection)) * unit(deflection)


class Air:
    def __init__(self, atmosphere, draws):
        tables = np.log([atmosphere.density, atmosphere.pressure]).T
        self.mean = CubicSpline(atmosphere.altitude, tables, bc_type="natural")
        self.errors = CubicSpline(draws.air.height, np.transpose(draws.air[1:]), bc_type="clamped")
        self.factor = 1 + draws.density

    def __call__(self, r, v):
        """Density, pressure, and the velocity through the air."""
        *place, height = GEODETIC.transform(*r)
        angles = np.radians(place)
        (sin_lat, sin_lon), (cos_lat, cos_lon) = np.sin(angles), np.cos(angles)
        density, pressure = np.exp(self.mean(min(height, self.mean.x[-1])))
        error, east, north = self.errors(min(height, self.errors.x[-1]))
        wind = east * np.array([-sin_lon, cos_lon, 0])
        wind += north * np.array([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat])
        return self.factor * density * np.exp(error), pressure, v - cross([0, 0, SPIN], r) - wind


class PlainFlight:
    def __init__(self, scenario, nominal, seed, index, log):
        self.scenario, self.vehicle, self.log = scenario, scenario.vehicle, log
        self.draws = draw(scenario, Dice(seed, index))
        self.air, self.nominal = Air(scenario.atmosphere, self.draws), nominal
        drag = self.vehicle.drag
        machs = np.r_[drag.mach[0] - 0.1, drag.mach, drag.mach[-1] + 0.1]
        self.drag = PchipInterpolator(machs, np.pad(drag.coefficient, 1, mode="edge"))
        self.arrivals = np.array([time for time, _ in log.commands])
        self.places = {}

    def fly(self, last_stage=np.inf):
        """Where each body leaves, up to this stage's separation; or else the flight's `end` too."""
        nominal, legs = self.nominal, self.log.legs
        axes = Rotation.align_vectors([nominal.thrust_direction[0]], [X])[0].as_matrix()
        y = np.r_[nominal.position[0], nominal.velocity[0], nominal.mass[0], axes.ravel(), [0] * 9]
        ends = [leg.start for leg in legs[1:]] + [self.log.end]
        for number, (leg, end) in enumerate(zip(legs, ends, strict=True)):
            if number == 0 or leg.stage != legs[number - 1].stage:
                self.fit(leg.stage, y)
            y = self.fly_leg(leg, end, y)
            if number + 1 < len(legs) and legs[number + 1].stage != leg.stage:
                self.places[self.stage.name], y[MASS] = y[R], self.above
                if leg.stage == last_stage:
                    return self.places
        return self.places | {"end": y[R]}

    def fit(self, index, y):
        self.index, self.stage = index, self.vehicle.stages[index]
        self.figures, self.command, y[GIMBAL] = self.scenario.attitudes[index], np.zeros(3), 0
        self.boosters = self.vehicle.boosters if index == 0 else ()
        burns = (self.nominal.thrust > 0) & (self.nominal.mass <= y[MASS][0] + 1e-3)
        gone = self.stage.motor.propellant_mass + sum(each.mass for each in self.stage.jettisons)
        gone += sum(b.count * (b.dry_mass + b.motor.propellant_mass) for b in self.boosters)
        self.above = y[MASS][0] - gone - self.stage.dry_mass
        self.span = y[MASS][0] - gone, y[MASS][0]
        self.peak_thrust = self.nominal.thrust[burns & (self.nominal.mass > self.above)].max()

    def motors(self, leg, end):
        """Rows of times, thrusts and flows with an exit area each; and when each body leaves."""
        if not leg.burns:
            return [], {}
        stage, errors = self.stage, self.draws.stages[self.index]

        def firing(motor, own, start, count=1):
            pace = (1 + own.thrust) / (1 + own.isp)
            table = np.array([motor.time, motor.thrust, motor.flow])
            table *= [[1 / pace], [count * (1 + own.thrust)], [count * pace]]
            return table + np.c_[[start, 0, 0]], count * motor.exit_area

        firings, drops = [firing(stage.motor, errors, leg.start)], {}
        core = firings[0][0]
        for each in stage.jettisons:
            part = each.after_ignition / stage.motor.burn_time
            drops[each.name] = leg.start + part * np.ptp(core[0]), each.mass
        for each, own in zip(self.boosters, self.draws.boosters, strict=False):
            firings.append(firing(each.motor, own, each.ignition, each.count))
            delay = each.jettison - each.ignition - each.motor.burn_time
            drops[each.name] = firings[-1][0][0, -1] + delay, each.count * each.dry_mass
        if self.index == self.vehicle.guided_stage:
            tail = self.draws.extra_burn_time, self.draws.extra_impulse
            time, thrust = tail_off(self.log.tail_peak * (1 + errors.thrust), *tail)
            flow = thrust * stage.motor.propellant_mass / stage.motor.total_impulse
            firings.append((np.array([core[0, -1] + time, thrust, flow]), stage.motor.exit_area))
        if self.index == len(self.vehicle.stages) - 1:
            core[0, -1] = end
        return firings, {name: drop for name, drop in drops.items() if name not in self.places}

    def fly_leg(self, leg, end, y):
        firings, drops = self.motors(leg, end)
        held = 0.25 if leg.is_long else 0.05
        share = 1 if leg.is_long else np.ceil(self.figures.bandwidth * held / 0.15 - 1e-9)
        self.period, self.estimate, self.expected = held / share, np.zeros(3), None
        ticks = np.arange(leg.start, end - 1e-9, self.period)
        corners = [end, *(t for table, _ in firings for t in table[0])]
        corners = np.array(corners + [time for time, _ in drops.values()])
        size = self.scenario.noise.disturbance * np.sqrt((RADIUS**3 / MU) ** 0.5 / held)
        for tick, (start, stop) in enumerate(pairwise([*ticks, end])):
            white = leg.burns * size * leg.normals[int(tick // share) % len(leg.normals)]
            inside = np.unique(corners[(start + 1e-9 < corners) & (corners < stop - 1e-9)])
            for a, b in pairwise([start, *inside, stop]):
                for name in [name for name in drops if drops[name][0] < a + 1e-9]:
                    self.places[name] = y[R]
                    y[MASS] -= drops.pop(name)[1]
                lit = [each for each in firings if each[0][0, 0] < (a + b) / 2 < each[0][0, -1]]
                if a == start:
                    self.steer(start, y, lit)
                solved = solve_ivp(self.rates, (a, b), y, args=(lit, white), **TOLERANCES)
                y = solved.y[:, -1]
        return y

    def balance(self, mass):
        figures = self.figures
        spans = figures.roll_inertia, figures.inertia, figures.nozzle_arm, figures.pressure_arm
        roll, pitch, *arms = (np.interp(mass, self.span, ends[::-1]) for ends in spans)
        return np.array([roll, pitch, pitch]), *arms

    @staticmethod
    def thrust_and_flow(time, lit, pressure):
        thrust = sum(np.interp(time, *table[:2]) - pressure * area for table, area in lit)
        return max(thrust, 0.0), sum(np.interp(time, *table[::2]) for table, _ in lit)

    def rates(self, time, y, lit, white):
        r, v, (mass,), axes, rate = y[R], y[V], y[MASS], y[AXES].reshape(3, 3), y[RATE]
        density, pressure, airflow = self.air(r, v)
        thrust, flow = self.thrust_and_flow(time, lit, pressure)
        inertia, nozzle_arm, pressure_arm = self.balance(mass)

        flux = 0.5 * density * norm(airflow) * self.vehicle.drag.area
        mach = min(norm(airflow) / np.sqrt(1.4 * pressure / density), self.drag.x[-1])
        drag = -flux * (1 + self.draws.ascent_drag) * self.drag(mach) * airflow
        normal = -flux * self.figures.normal_force * (axes.T @ airflow) * [0, 1, 1]
        push, surge = thrust * nozzle(y[GIMBAL]), self.scenario.noise.parallel_ratio * white[3]
        force = axes @ ((1 + surge) * push + normal) + thrust * white[:3] + drag
        zonal = 1.5 * J2 * (RADIUS / norm(r)) ** 2 * ([1, 1, 3] - 5 * (r[2] / norm(r)) ** 2)
        gravity = -MU * r / norm(r) ** 3 * (1 + zonal)

        pivot = -nozzle_arm * np.array([1, *self.draws.stages[self.index].pointing])
        torque = self.torque + cross(pivot, push) + cross(pressure_arm * X, normal)
        swing = (self.command - y[GIMBAL]) / self.figures.gimbal_lag
        return np.concatenate(
            [
                v,
                gravity + force / mass,
                [-flow],
                (axes @ skew(rate)).ravel(),
                (torque - cross(rate, inertia * rate)) / inertia,
                at_most(swing, self.figures.gimbal_rate),
                axes @ self.draws.gyro_drift,
            ]
        )

    def steer(self, time, y, lit):
        """One cycle of the autopilot that docs/whole-flight.md describes."""
        figures, period, axes, rate = self.figures, self.period, y[AXES].reshape(3, 3), y[RATE]
        bandwidth = min(figures.bandwidth, 0.15 / period)
        density, pressure, airflow = self.air(y[R], y[V])
        thrust = self.thrust_and_flow(time, lit, pressure)[0]
        inertia, nozzle_arm, pressure_arm = self.balance(y[MASS][0])

        slope = 0.5 * density * norm(airflow) * figures.normal_force * self.vehicle.drag.area
        overturning = -slope * pressure_arm * cross(X, axes.T @ airflow)
        swing = thrust * cross(-nozzle_arm * X, nozzle(y[GIMBAL]))
        half = 0.5 * period * (swing + overturning) / inertia
        if self.expected is not None:
            unexplained = (rate - self.expected - half) / period - self.torque / inertia
            self.estimate += 2 * bandwidth * period * (unexplained - self.estimate)
        self.expected = rate + half

        rows = self.log.commands[np.searchsorted(self.arrivals, time + 1e-9, "right") - 1][1]
        lead = 1 / (0.8 * bandwidth)
        wanted, later = ordered(rows, time), ordered(rows, time + lead)
        turning = axes.T @ unit(cross(wanted, later)) * angle(wanted, later) / lead * [0, 1, 1]
        gimballed = thrust > 0.1 * self.peak_thrust
        lift = figures.normal_force * self.vehicle.drag.area * max(1 + pressure_arm / nozzle_arm, 0)
        lift *= 0.5 * density * norm(airflow) / (thrust if gimballed else self.peak_thrust)
        goal = axes.T @ (unit(wanted - cross(y[TILT], wanted)) + lift * airflow)

        def response(error, gain, limit):
            return at_most(gain * error, np.sqrt(limit * norm(error)))

        leverage = nozzle_arm * thrust
        most = (figures.gimbal * leverage if gimballed else figures.thruster_torque) / inertia[1]
        closing = response(angle(X, goal) * unit(cross(X, goal)), bandwidth / 1.6, most)
        slew = min(self.scenario.noise.slew_limit, self.stage.max_turn_rate)
        error = at_most(turning + closing, slew) - rate
        push = 1.6 * bandwidth * error
        if gimballed:
            jerk = figures.gimbal_rate * leverage / inertia[1]
            push[1:] = response(error[1:], 1.6 * bandwidth, jerk)
        torque = inertia * (push - self.estimate) - overturning
        if gimballed:
            self.command, torque = at_most(cross(X, torque) / leverage, figures.gimbal), torque * X
        self.torque = torque.clip(-figures.thruster_torque, figures.thruster_torque)


def gaps(flight, log, nominal, places):
    """By name, the metres between the two statements."""
    ours = dict(zip(nominal.body, flight.separation_position, strict=True)) | {"end": log.position}
    return {name: norm(place - ours[name]) for name, place in places.items()}


def against_scipy(*overrides: str) -> None:
    scenario = splashdown.load_config("noise=range", *overrides)
    nominal, rows = splashdown.solve_nominal(scenario), []
    for index in range(FLIGHTS):
        flight, log = recorded(scenario, nominal, 0, index)
        started = thread_time()
        splashdown.fly(scenario, nominal, 0, index)
        middle, places = thread_time(), PlainFlight(scenario, nominal, 0, index, log).fly()
        ours, theirs = middle - started, thread_time() - middle
        apart = gaps(flight, log, nominal, places)
        rows.append([str(index), *map(figure, [*apart.values(), ours, theirs, theirs / ours])])
    headings = [f"{name} m" for name in apart]
    print_table(["flight", *headings, "splashdown s", "SciPy s", "SciPy / splashdown"], rows)


if __name__ == "__main__":
    against_scipy(*sys.argv[1:])
