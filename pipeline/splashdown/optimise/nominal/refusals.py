"""What to tell the user when there is no ascent.

"Out of reach" is said only of a converged ascent that falls short. All else is "no ascent was
found", which does not show that the mission is impossible.
"""

import math
from collections.abc import Sequence

import shapely

from splashdown.geography.gnomonic import to_degrees
from splashdown.geography.ground import least_clearance
from splashdown.geography.zones import zones_of
from splashdown.model.bodies import SpentBody, guided_body
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import Attempt
from splashdown.optimise.nominal.effort import Effort, NotFound
from splashdown.optimise.nominal.feasibility import binding_limits, orbit_miss, unmet_constraints
from splashdown.optimise.nominal.fencing import BINDING, KEPT, pen_excess
from splashdown.optimise.planning.convexify import SOUND
from splashdown.physics.earth import least_curvature_radius
from splashdown.text.rounding import rounded_down

BY_RETURN = "the mission is feasible with a free fall, but not with this return: "


def require(ascent: Ascent, ending: Ending, stage: str) -> Ascent:
    if ending == Ending.MET:
        return ascent
    cause = BY_RETURN if ascent.plan.problem.returns else ""
    raise NotFound(cause + _unmet(ascent) if ending == Ending.MISSED else _not_found(ascent, stage))


def no_free_ascent(attempts: Sequence[Attempt], effort: Effort) -> NotFound:
    missed = [ascent for ascent, ending in attempts if ending == Ending.MISSED]
    closest = min(missed, key=lambda ascent: orbit_miss(ascent.plan), default=attempts[0][0])
    if effort.lost_route:
        return NotFound(_not_found(closest, "free return"))
    reach = _verdict(closest) if orbit_miss(closest.plan) else "the limits cannot be kept"
    return NotFound(f"{reach}: on the closest ascent, {_unmet(closest)}. {effort.summary()}")


def broke_down(ascent: Ascent, error: Exception) -> NotFound:
    return NotFound(f"no ascent was found: a step broke down ({error}). {ascent.effort.summary()}")


def too_heavy(ascent: Ascent, by_return: bool) -> NotFound:
    cause = BY_RETURN if by_return else ""
    return NotFound(
        f"{cause}{_verdict(ascent)}: even empty, the vehicle is {-ascent.payload:.1f} kg too heavy"
    )


def too_much_payload(most: Ascent, loaded: Ascent | None) -> NotFound:
    short = ""
    if loaded:
        short = f", and the last stage is {-loaded.propellant_left:.1f} kg short of propellant"
    return NotFound(
        f"{_verdict(most)} with mission.payload_kg: the best ascent carries "
        f"{rounded_down(most.payload, '.1f'):.1f} kg{short}"
    )


def zones_unmet(ascents: Sequence[Ascent], body: SpentBody) -> NotFound:
    """The refusal that says how far each body misses its zones, on the ascent best for this one."""
    closest, (_, words) = min(((a, _shortfall(a, body)) for a in ascents), key=lambda x: x[1][0])
    others, scenario = [each for each in closest.fenced(KEPT) if each != body], closest.scenario
    missed = "; ".join([words, *(_shortfall(closest, each)[1] for each in others)])
    text = (
        f"no ascent was found that meets the zones: on the closest, which carries "
        f"{closest.payload:.1f} kg, {missed}"
    )
    if scenario.mission.constrains_splashdown and guided_body(scenario.vehicle) in [body, *others]:
        key = "downrange_km" if scenario.mission.splashdown_latitude is None else "latitude_deg"
        text += (
            f". mission.splashdown_{key} holds too: make it null, and the zones choose the point"
        )
    return NotFound(text)


def _shortfall(ascent: Ascent, body: SpentBody) -> tuple[float, str]:
    debris, radius = ascent.debris(body), least_curvature_radius(ascent.plan.world.earth)
    if not debris.is_down:
        return math.inf, f"{body.name} stays in orbit"
    zones = zones_of(ascent.scenario.mission.zones, body.name)
    clearance = least_clearance(zones, shapely.multipoints(to_degrees(debris.places)))
    what = f"debris of {body.name}" if body.break_up else body.name
    words = f"{what} falls {clearance.in_words(radius)}"
    if ascent.fencing and body in ascent.fencing.enclosures:
        pen, margin = ascent.fencing.enclosures[body].pen, "mission.zone_margin_km"
        if (room := radius * pen.room(debris.places)) < -KEPT:
            words += f", and even at its best place there it would lack {-room / 1e3:,.1f} km on "
            words += f"each side for itself and its {margin}"
        elif clearance.angle > 0:
            short = pen_excess(ascent.plan.world.earth, pen, debris.places)
            words += f", which is {short / 1e3:,.1f} km short of its {margin}"
    return -clearance.angle, words


def _verdict(best: Ascent) -> str:
    if best.effort.lost_route:
        return f"not every route converged ({best.effort.summary()}), and no ascent was found"
    binding = " and ".join(binding_limits(best.plan))
    fenced = " and ".join(body.name for body in best.fenced(BINDING))
    within = [binding and f"the limit on {binding}", fenced and f"the zones of {fenced}"]
    return "the orbit is out of reach" + " and".join(f" within {each}" for each in within if each)


def _unmet(ascent: Ascent) -> str:
    zones = [_shortfall(ascent, body)[1] for body in ascent.fenced(KEPT)]
    return "; ".join(unmet_constraints(ascent.scenario, ascent.plan) + zones)


def _not_found(ascent: Ascent, stage: str) -> str:
    sound = ascent.log and ascent.log[-1].defect < SOUND and _unmet(ascent)
    detail = f"; where it stopped, {sound}" if sound else ""
    return (
        f"no ascent was found: the optimiser did not converge ({stage}){detail}. "
        f"{ascent.effort.summary()}"
    )
