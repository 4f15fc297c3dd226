"""Flying a plan with no optimiser: its pitch-over, and then a gravity turn all the way."""

from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.constraints.ground import DEEPEST
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.optimise.planning.program import kick_left, kick_overflow, programmed
from splashdown.physics.dynamics import Propulsion, into_airflow
from splashdown.physics.earth import clearance, height
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.vectors import Vector, add, load, norm, set_column, unit

STEP, STEP_ALOFT, ALOFT = 0.5, 4.0, 40e3
"""Integration steps in s: low down, and above the height `ALOFT`, where the heading is steadier."""


@kernel
def _heading(plan: Plan, segment: Segment, time: float, r: Vector, v: Vector) -> Vector:
    problem = plan.problem
    left = 1.0 if time <= problem.vertical_rise + problem.pitch_over else kick_left(plan, time)
    if left or (kick_overflow(plan) and segment.kind == Kind.GRAVITY_TURN):
        part = (time - segment.start_time) / segment.duration
        return programmed(plan, segment, part, left, r, v).direction
    return into_airflow(plan.world.earth, r, v)


@kernel
def _between(segment: Segment, point: int, part: float, direction: Vector) -> Propulsion:
    mass = (1.0 - part) * segment.mass[point] + part * segment.mass[point + 1]
    thrust = (1.0 - part) * segment.thrust[point] + part * segment.thrust[point + 1]
    return Propulsion(mass, thrust, segment.exit_area, direction)


@entry
def fly_roughly(plan: Plan, last: int) -> tuple[float, float]:
    """Fill the segments up to `last`. Returns the final radius (0 after a crash) and speed."""
    earth, r, v = plan.world.earth, load(plan.problem.position), load(plan.problem.velocity)
    for index in range(last + 1):
        segment = plan.segments[index]
        points = plan.rules[segment.order].points
        for point in range(segment.order + 1):
            time = segment.start_time + segment.duration * points[point]
            set_column(segment.position, point, r)
            set_column(segment.velocity, point, v)
            heading = _heading(plan, segment, time, r, v)
            set_column(segment.control, point, heading)
            if clearance(earth, r) < -DEEPEST:
                return 0.0, norm(v)
            if point == segment.order:
                break
            length = segment.duration * (points[point + 1] - points[point])
            steps = int(length / (STEP_ALOFT if height(earth, r) > ALOFT else STEP)) + 1
            for step in range(steps):
                time += length / steps
                start = _between(segment, point, step / steps, heading)
                next_r, next_v = r, v
                for _ in range(2):  # Heun's method for the heading
                    mean = unit(add(start.direction, heading))
                    middle = _between(segment, point, (step + 0.5) / steps, mean)
                    finish = _between(segment, point, (step + 1.0) / steps, heading)
                    next_r, next_v = runge_kutta(
                        earth, plan.world.vehicle, r, v, length / steps, start, middle, finish
                    )
                    heading = _heading(plan, segment, time, next_r, next_v)
                r, v = next_r, next_v
    return norm(r), norm(v)
