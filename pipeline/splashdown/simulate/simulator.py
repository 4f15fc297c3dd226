"""The true vehicle as the guidance meets it: measurements out, late commands in."""

import math
from collections import deque

import numpy as np

from splashdown.gnc.replanner import Measurement
from splashdown.gnc.steering import Steering, direction_at
from splashdown.kernels.layout import Records, array_of, record, records
from splashdown.model.arrays import Array
from splashdown.model.dice import Stream
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Separation
from splashdown.physics.earth import Globe, clearance, vertical
from splashdown.physics.vectors import add, vector
from splashdown.physics.world import Scales, make_world, with_air_errors
from splashdown.simulate.draws import Draws
from splashdown.simulate.true_motor import Piece
from splashdown.simulate.truth import Sample, State, Truth, fly_until


def local_axes(earth: Globe, position: Array, velocity: Array) -> Array:
    """Rows: downrange, crossrange and up."""
    up = np.array(vertical(earth, vector(position)))
    across = np.cross(up, velocity)
    across /= np.linalg.norm(across) or 1.0
    return np.array([np.cross(across, up), across, up])


class Simulator:
    def __init__(self, scenario: Scenario, nominal: Nominal, draws: Draws, steering: Steering):
        """At the start of guidance, in the dispersed state, pointing as `steering` does."""
        noise, algorithm = scenario.noise, scenario.algorithm
        first = int(np.argmax(nominal.phase_number == 1))
        node = (nominal.phase_segments * (nominal.phase_order + 1))[:first].sum()
        position, velocity = nominal.node_position[node], nominal.node_velocity[node]
        self.world = make_world(scenario, noise.j2)
        if draws.air:
            self.world = with_air_errors(self.world, *draws.air)
        self.axes = local_axes(self.world.earth, position, velocity)
        self.state = state = record(State)
        state.time = nominal.ignition_time
        room = max(clearance(self.world.earth, vector(position)), 0.0)
        state.position = position + max(draws.altitude, -room) * self.axes[2]
        state.velocity = velocity + draws.velocity @ self.axes
        state.mass = nominal.mass[np.searchsorted(nominal.point_phase, first)]
        state.direction[:] = direction_at(steering, nominal.ignition_time)
        # The true vehicle has the limit and the delay that the algorithm plans for, under any law.
        state.slew_limit = min(noise.slew_limit or math.inf, algorithm.slew_limit or math.inf)
        self.latency = max(noise.latency, algorithm.latency)
        state.parallel_ratio = noise.parallel_ratio
        state.limit_peaks[:] = math.nan
        self.steering = steering
        self._scenario = scenario
        self._bias = vector(draws.position_bias), vector(draws.velocity_bias)
        self._pending: deque[tuple[float, Steering]] = deque()
        self._sensed = 0.0

    def start_leg(
        self,
        pieces: Records[Piece],
        duration: float,
        tick: float,
        random: Stream,
        sample_step: float | None,
    ) -> Records[Sample]:
        """Start the noise's clock anew. Returns the history, which fills as the leg is flown."""
        scenario, state = self._scenario, self.state
        unit_time = scenario.noise.wiener_time or Scales.of(scenario.earth, 1.0).time
        state.noise_size = scenario.noise.disturbance * math.sqrt(unit_time / tick)
        state.epoch, state.tick_length, state.tick = state.time, tick, 0
        state.tick_direction = state.direction
        state.samples, state.sample_step = 0, sample_step or 0.0
        history = records(int(duration / sample_step + 1e-6) + 1 if sample_step else 0, Sample)
        normals = random.standard_normal((int(duration / tick) + 2, 4))
        self._truth = Truth(array_of(state), array_of(self.world), pieces, normals, history)
        self.ignite(pieces)
        return history

    def ignite(self, pieces: Records[Piece]) -> None:
        """Go on with these pieces, which start now."""
        self._truth, self.state.piece = self._truth._replace(pieces=pieces), -1
        self.fly(self.time)

    @property
    def time(self) -> float:
        return float(self.state.time)

    def separation(self) -> Separation:
        """The state of a body that is dropped now."""
        return Separation(self.time, vector(self.state.position), vector(self.state.velocity))

    def measure(self) -> Measurement:
        state = self.state
        position = add(tuple(state.position.tolist()), self._bias[0])
        velocity = add(tuple(state.velocity.tolist()), self._bias[1])
        return Measurement(self.time, position, velocity, float(state.mass), self._sensed)

    def send(self, steering: Steering) -> None:
        self._pending.append((self.time + self.latency, steering))

    def fly(self, until: float) -> bool:
        """False if the vehicle has crashed."""
        while self._pending and self._pending[0][0] <= until:
            arrival, steering = self._pending.popleft()
            if self.latency:
                fly_until(self._truth, self.steering, arrival)
            self.steering = steering
        self._sensed = fly_until(self._truth, self.steering, until)
        return not self.state.crashed
