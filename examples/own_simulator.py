"""Step the guidance from a simulator of your own.

This one is a point mass under SciPy's integrator. Its third stage ignites 30 m/s off course, and
still falls at the mission's latitude. Run it with `python examples/own_simulator.py`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import splashdown
from splashdown.scenario import Scenario

Array = NDArray[np.float64]
Steering = Callable[[float], Array]


class Simulator:
    """The guided stage. Its state is position, velocity and mass: inertial, in SI units."""

    def __init__(self, scenario: Scenario, time: float, state: Array) -> None:
        self.scenario = scenario
        self.stage = scenario.vehicle.stages[scenario.vehicle.guided_stage]
        self.time, self.state = time, state
        self.ignition = time - scenario.vehicle.free_steering_after
        self.burnout = self.ignition + self.stage.motor.burn_time

    def burn(self, direction: Steering, until: float) -> None:
        """Follow one command, dropping whatever is jettisoned on the way."""
        for jettison in self.stage.jettisons:
            instant = self.ignition + jettison.after_ignition
            if self.time < instant <= until:
                self._advance(direction, instant)
                self.state[6] -= jettison.mass
        self._advance(direction, until)

    def splashdown_latitude(self) -> float:
        """Of the empty stage, in degrees, if it were dropped now."""

        def rates(time: float, state: Array) -> Array:
            return np.r_[state[3:], self._gravity(state) + self._spent_drag(state)]

        def altitude(time: float, state: Array) -> float:
            return float(np.linalg.norm(state[:3])) - self.scenario.earth.radius

        altitude.terminal = True  # type: ignore[attr-defined]
        fall = solve_ivp(rates, (0, 1e4), self.state[:6], events=altitude, rtol=1e-8)
        x, y, z = fall.y_events[0][0][:3]
        return float(np.degrees(np.arctan2(z, np.hypot(x, y))))

    def _advance(self, direction: Steering, until: float) -> None:
        motor = self.stage.motor

        def rates(time: float, state: Array) -> Array:
            thrust = np.interp(time - self.ignition, motor.time, motor.thrust)
            flow = np.interp(time - self.ignition, motor.time, motor.flow)
            acceleration = self._gravity(state) + thrust / state[6] * direction(time)
            return np.r_[state[3:6], acceleration, -flow]

        if until > self.time:
            self.state = solve_ivp(rates, (self.time, until), self.state, rtol=1e-9).y[:, -1]
            self.time = until

    def _gravity(self, state: Array) -> Array:
        return -self.scenario.earth.mu * state[:3] / np.linalg.norm(state[:3]) ** 3

    def _spent_drag(self, state: Array) -> Array:
        earth, air = self.scenario.earth, self.scenario.atmosphere
        drag = self.scenario.vehicle.spent_drag
        altitude = np.linalg.norm(state[:3]) - earth.radius
        density = np.exp(np.interp(altitude, air.altitude, np.log(air.density)))
        airflow = np.cross([0, 0, earth.spin], state[:3]) - state[3:6]
        force = 0.5 * density * drag.area * drag.coefficient[0] * np.linalg.norm(airflow) * airflow
        return force / self.stage.dry_mass


def main() -> None:
    scenario = splashdown.load_config("earth=sphere", "mission.splashdown_latitude_deg=61")
    nominal = splashdown.solve_nominal(scenario)
    guidance = splashdown.Guidance(scenario, nominal)

    start = np.searchsorted(nominal.time, guidance.start_time + 1e-9) - 1
    velocity = nominal.velocity[start] + [10.0, -20.0, 20.0]
    state = np.r_[nominal.position[start], velocity, nominal.mass[start]]
    simulator = Simulator(scenario, guidance.start_time, state)

    while simulator.time < simulator.burnout:
        position, velocity, mass = simulator.state[:3], simulator.state[3:6], simulator.state[6]
        command = guidance.step(simulator.time, position, velocity, mass)
        simulator.burn(command.direction, until=min(command.next_time, simulator.burnout))

    print(f"The stage falls at latitude {simulator.splashdown_latitude():.3f} degrees.")


if __name__ == "__main__":
    main()
