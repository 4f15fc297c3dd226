"""What a user would not expect of a solved ascent, in words."""

import math
from collections.abc import Iterator

from splashdown.optimise.constraints.table import Q_ALPHA
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.landing import LONG_FALL
from splashdown.optimise.nominal.plane import leaves_for_other_plane
from splashdown.optimise.nominal.verify import Verdict
from splashdown.optimise.planning.corridor import has_two_planes
from splashdown.optimise.planning.plan import FIRST_DURATION, FIRST_YAW
from splashdown.text.rounding import rounded_up


def remarks(ascent: Ascent, verdict: Verdict) -> Iterator[str]:
    mission, vehicle = ascent.scenario.mission, ascent.scenario.vehicle
    last, spent = vehicle.stages[-1], vehicle.stages[vehicle.guided_stage]
    if ascent.has_propellant_left and mission.payload is None:
        left = f"{last.name} has {ascent.propellant_left:.1f} kg of propellant left"
        cause = "splash-down target" if mission.constrains_splashdown else "shape of the path"
        cause = "need to keep the zones" if mission.zones else cause
        yield f"the {cause} limits the payload: {left}"
    if mission.payload is not None and not last.liquid:
        yield f"{last.name} cannot cut off, so the steering sheds any energy to spare"
    if not math.isnan(perigee := ascent.spent_perigee_limit):
        yield f"{spent.name} would stay in orbit, so its perigee is held to {perigee / 1e3:.0f} km"
    if ascent.plan.problem.returns and (fall := verdict.fall.time[-1]) > LONG_FALL:
        yield f"{spent.name} reaches its target only after {fall:.0f} s, so errors move it far"
    yield from _yaws(ascent)
    if has_two_planes(ascent.scenario) and (math.cos(verdict.bearing) > 0) != mission.northward:
        key = "node_deg" if mission.launch_azimuth is None else "launch_azimuth_deg"
        yield (
            f"it leaves on a bearing of {math.degrees(verdict.bearing):.1f}°, since mission.{key} "
            "overrules mission.direction"
        )
    if leaves_for_other_plane(ascent):
        key = "direction" if mission.launch_azimuth is None else "launch_azimuth_deg"
        yield (
            f"it leaves on a bearing of {math.degrees(verdict.bearing):.1f}°, at the edge of what "
            f"mission.{key} allows, and turns later"
        )


def _yaws(ascent: Ascent) -> Iterator[str]:
    plan, stages = ascent.plan, ascent.scenario.vehicle.stages
    limit = "within the q·α limit"
    if plan.problem.limit_bound[Q_ALPHA] == math.inf:
        limit = "with no mission.max_q_alpha_kpa_deg to limit its load"
    for stage, yaw in zip(stages, plan.parameters["value"][FIRST_YAW:FIRST_DURATION], strict=False):
        if yaw:
            most = rounded_up(abs(math.degrees(yaw)), ".1f")
            yield (
                f"for the zones, {stage.name} yaws up to {most:.1f}° to the "
                f"{'right' if yaw > 0 else 'left'}, {limit}"
            )
