"""Flying a plan's pitch-over, and from there a gravity turn, whatever its phases ask for."""

from splashdown.constraints.ground import DEEPEST
from splashdown.jit import entry, kernel
from splashdown.physics.dynamics import Propulsion, into_airflow
from splashdown.physics.earth import clearance, height
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.vectors import Vector, add, load, norm, set_column, unit
from splashdown.planning.controls import pitch_program
from splashdown.planning.plan import Plan, Segment

STEP, STEP_ALOFT, ALOFT = 0.5, 4.0, 40e3
"""Of the integration, in s; and above this height, where the heading changes slowly."""
CRASH_RATE = 1e3
"""A crash counts as this many metres below the ground for each second that it comes early."""


@kernel
def _heading(plan: Plan, time: float, position: Vector, velocity: Vector) -> Vector:
    if time > plan.problem.vertical_rise + plan.problem.pitch_over:
        return into_airflow(plan.world.earth, position, velocity)
    return pitch_program(plan, time)[0]


@kernel
def _between(segment: Segment, point: int, part: float, direction: Vector) -> Propulsion:
    mass = (1.0 - part) * segment.mass[point] + part * segment.mass[point + 1]
    thrust = (1.0 - part) * segment.thrust[point] + part * segment.thrust[point + 1]
    return Propulsion(mass, thrust, segment.exit_area, direction)


@entry
def fly_gravity_turn(plan: Plan, last: int) -> tuple[float, float]:
    """Fill the segments up to `last`. Returns the final height and speed."""
    earth, end = plan.world.earth, plan.segments[last]
    r, v = load(plan.problem.position), load(plan.problem.velocity)
    for index in range(last + 1):
        segment = plan.segments[index]
        points = plan.rules[segment.order].points
        for point in range(segment.order + 1):
            time = segment.start_time + segment.duration * points[point]
            set_column(segment.position, point, r)
            set_column(segment.velocity, point, v)
            set_column(segment.control, point, _heading(plan, time, r, v))
            if clearance(earth, r) < -DEEPEST:
                return CRASH_RATE * (time - end.start_time - end.duration), norm(v)
            if point == segment.order:
                break
            length = segment.duration * (points[point + 1] - points[point])
            steps = int(length / (STEP_ALOFT if height(earth, r) > ALOFT else STEP)) + 1
            for step in range(steps):
                first = last_heading = _heading(plan, time, r, v)
                time += length / steps
                next_r, next_v = r, v
                for _ in range(2):  # Heun's method for the heading
                    next_r, next_v = runge_kutta(
                        earth,
                        plan.world.vehicle,
                        r,
                        v,
                        length / steps,
                        _between(segment, point, step / steps, first),
                        _between(
                            segment, point, (step + 0.5) / steps, unit(add(first, last_heading))
                        ),
                        _between(segment, point, (step + 1.0) / steps, last_heading),
                    )
                    last_heading = _heading(plan, time, next_r, next_v)
                r, v = next_r, next_v
    return height(earth, r), norm(v)
