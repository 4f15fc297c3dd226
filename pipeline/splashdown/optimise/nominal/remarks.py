"""What a user would not expect of a solved ascent, in words."""

import math
from collections.abc import Iterator

import numpy as np

from splashdown.optimise.constraints.table import Q_ALPHA
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.feasibility import MET
from splashdown.optimise.nominal.landing import LONG_FALL
from splashdown.optimise.nominal.returns import spent_perigee
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.optimise.planning.corridor import BEND, corridor, has_two_planes
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import NONE, Side
from splashdown.optimise.planning.program import kick_overflow
from splashdown.optimise.planning.side_conditions import side_condition
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.vectors import cross, unit, vector
from splashdown.text.rounding import rounded_up

SLIGHT_YAW = 0.5
"""Degrees that are not worth a remark."""


def held_perigee(ascent: Ascent) -> float:
    """The altitude to which the guided stage's perigee is held down; NaN unless that binds."""
    bound = float(ascent.plan.problem.side_bound[Side.PERIGEE])
    binds = spent_perigee(ascent) > bound - 1e3
    return ascent.scenario.earth.orbit_altitude(bound) if binds else math.nan


def remarks(ascent: Ascent, verdict: Verdict) -> Iterator[str]:
    mission, vehicle = ascent.scenario.mission, ascent.scenario.vehicle
    last, spent = vehicle.stages[-1], vehicle.stages[vehicle.guided_stage]
    if ascent.has_propellant_left and mission.payload is None:
        left = f"{last.name} has {ascent.propellant_left:.1f} kg of propellant left"
        cause = "splash-down target" if mission.constrains_splashdown else "shape of the path"
        cause = "need to keep the zones" if any(ascent.fencing) else cause
        yield f"the {cause} limits the payload: {left}"
    if mission.payload is not None and not last.liquid:
        yield f"{last.name} cannot cut off, so the steering sheds any energy to spare"
    if not math.isnan(perigee := held_perigee(ascent)):
        yield f"{spent.name} would stay in orbit, so its perigee is held to {perigee / 1e3:.0f} km"
    if ascent.plan.problem.returns and (fall := verdict.landing.duration) > LONG_FALL:
        yield f"{spent.name} reaches its target only after {fall:.0f} s, so errors move it far"
    if kick_overflow(ascent.plan):
        yield (
            f"{vehicle.stages[0].name} cannot pitch over far enough in time, within "
            "mission.max_q_alpha_kpa_deg and its rate of turn, so the gravity turn holds an "
            "angle of attack. A shorter vehicle.vertical_rise_s may carry much more"
        )
    yield from _yaws(ascent, verdict)
    if has_two_planes(ascent.scenario):
        yield from _heading(ascent, verdict.stored["launch_bearing"])


def _heading(ascent: Ascent, bearing: float) -> Iterator[str]:
    mission, (preferred, *edges) = ascent.scenario.mission, corridor(ascent.scenario)
    leaves = f"it leaves on a bearing of {math.degrees(bearing):.1f}°"
    key = "mission.launch_azimuth_deg" if mission.launch_azimuth else None
    if (math.cos(bearing) > 0) != mission.northward:
        yield f"{leaves}, since {key or 'mission.node_deg'} overrules mission.direction"
    for side, edge in zip((Side.LEFT, Side.RIGHT), edges, strict=True):
        if abs(edge - preferred) > 2 * BEND and side_condition(ascent.plan, side)[0] > -MET:
            key = key or "mission.direction"
            yield f"{leaves}, at the edge of what {key} allows, and turns later"


def _yaws(ascent: Ascent, verdict: Verdict) -> Iterator[str]:
    plan, samples, limit = ascent.plan, verdict.samples, "within the q·α limit"
    if plan.problem.limit_bound[Q_ALPHA] == math.inf:
        limit = "with no mission.max_q_alpha_kpa_deg to limit its load"
    yawing = [each.kind == Kind.GRAVITY_TURN and ascent.yaws for each in ascent.phases]
    stages = np.where(yawing, [each.stage for each in ascent.phases], NONE)[samples["phase"]]
    for stage in sorted(set(stages) - {NONE}):
        own = samples[stages == stage]
        right = (
            unit(cross(into_airflow(plan.world.earth, vector(x), vector(x[3:])), vector(x)))
            for x in own["state"]
        )
        yaw = max(np.arcsin((np.array(list(right)) * own["direction"]).sum(axis=1)), key=abs)
        if abs(degrees := math.degrees(yaw)) >= SLIGHT_YAW:
            name, side = ascent.scenario.vehicle.stages[stage].name, "right" if yaw > 0 else "left"
            yield f"{name} yaws up to {rounded_up(abs(degrees), '.1f'):.1f}° to the {side}, {limit}"
