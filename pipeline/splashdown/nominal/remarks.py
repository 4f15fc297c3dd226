"""What a user would not expect of a solved ascent, in words."""

import math
from collections.abc import Iterator

from splashdown.nominal.ascent import Ascent
from splashdown.nominal.landing import LONG_FALL
from splashdown.nominal.plane import leaves_for_other_plane
from splashdown.nominal.verify import Verdict
from splashdown.planning.corridor import has_two_planes


def remarks(ascent: Ascent, verdict: Verdict) -> Iterator[str]:
    mission, vehicle = ascent.scenario.mission, ascent.scenario.vehicle
    last, spent = vehicle.stages[-1], vehicle.stages[vehicle.guided_stage]
    if ascent.has_propellant_left:
        left = f"{last.name} has {ascent.propellant_left:.1f} kg of propellant left"
        cause = "splash-down target" if mission.constrains_splashdown else "shape of the path"
        yield left if mission.payload is not None else f"the {cause} limits the payload: {left}"
    if mission.payload is not None and not last.liquid:
        yield f"{last.name} cannot cut off, so the steering sheds any energy to spare"
    if not math.isnan(perigee := ascent.spent_perigee_limit):
        yield f"{spent.name} would stay in orbit, so its perigee is held to {perigee / 1e3:.0f} km"
    if mission.constrains_splashdown and (fall := verdict.fall.time[-1]) > LONG_FALL:
        yield f"{spent.name} reaches its target only after {fall:.0f} s, so errors move it far"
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
