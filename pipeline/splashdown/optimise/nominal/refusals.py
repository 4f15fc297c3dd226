"""What to tell the user when there is no ascent.

"Out of reach" is said only of a converged ascent that falls short. All else is "no ascent was
found", which does not show that the mission is impossible.
"""

from collections.abc import Sequence

from splashdown.optimise.nominal.ascent import ROUNDING, Ascent, Ending
from splashdown.optimise.nominal.continuation import Homotopy, Stride
from splashdown.optimise.nominal.effort import Effort, NotFound
from splashdown.optimise.nominal.feasibility import binding_limits, orbit_miss, unmet_constraints
from splashdown.optimise.nominal.fencing import BINDING, KEPT
from splashdown.optimise.planning.convexify import SOUND
from splashdown.optimise.planning.program import kick_overflow
from splashdown.text.rounding import rounded_down

Attempt = tuple[Ascent, Ending]


def stuck(ways: Sequence[Homotopy], journeys: Sequence[Sequence[Stride]]) -> NotFound:
    """The refusal when none of a stage's homotopies arrives."""
    misses = [
        (way.shortfall(ascent), ascent.payload)
        for way, journey in zip(ways, journeys, strict=True)
        for ascent in (way.start, *(stride.ascent for stride in journey if _flies(stride)))
        if way.shortfall
    ]
    if misses:
        shortfall, payload = min(misses)
        return NotFound(
            f"the orbit can be reached, but no ascent was found that meets the whole mission: on "
            f"the closest, which carries {payload:.1f} kg, {shortfall.words}"
        )
    last = journeys[0][0].ascent
    if last.unloaded and last.payload > last.unloaded.payload:
        return too_much_payload(last.unloaded, None)
    return NotFound(_not_found(last, ways[0].name))


def _flies(stride: Stride) -> bool:
    """Whether it meets all that was asked of it, except perhaps for its zones."""
    ascent, converged = stride.ascent, stride.ending != Ending.LOST
    return converged and ascent.payload >= 0 and not unmet_constraints(ascent.scenario, ascent.plan)


def no_free_ascent(attempts: Sequence[Attempt], effort: Effort) -> NotFound:
    missed = [ascent for ascent, ending in attempts if ending == Ending.MISSED]
    closest = min(missed, key=lambda ascent: orbit_miss(ascent.plan), default=attempts[0][0])
    if effort.lost_route:
        hint = ". In a wind, a longer vehicle.pitch_over_s may help" * bool(closest.scenario.wind)
        return NotFound(_not_found(closest, "free return") + hint)
    reach = _verdict(closest) if orbit_miss(closest.plan) else "the limits cannot be kept"
    return NotFound(f"{reach}: on the closest ascent, {_unmet(closest)}. {effort.summary()}")


def broke_down(ascent: Ascent, error: Exception) -> NotFound:
    return NotFound(f"no ascent was found: a step broke down ({error}). {ascent.effort.summary()}")


def check_load(ascent: Ascent) -> None:
    """Raise if the ascent needs a negative payload, or more propellant than there is."""
    if ascent.payload < 0:
        heavy = f"even empty, the vehicle is {-ascent.payload:.1f} kg too heavy"
        raise NotFound(f"{_verdict(ascent)}: {heavy}")
    if ascent.unloaded and ascent.propellant_left < -ROUNDING * ascent.final_mass:
        raise too_much_payload(ascent.unloaded, ascent)


def too_much_payload(most: Ascent, loaded: Ascent | None) -> NotFound:
    """`most` carries the largest payload, under the constraints that were known by then."""
    facts = []
    if most.payload < (most.scenario.mission.payload or 0.0):
        facts.append(f"the best ascent carries {rounded_down(most.payload, '.1f'):.1f} kg")
    if loaded:
        facts.append(f"the last stage is {-loaded.propellant_left:.1f} kg short of propellant")
    return NotFound(f"{_verdict(loaded or most)} with mission.payload_kg: {', and '.join(facts)}")


def _verdict(best: Ascent) -> str:
    if best.effort.lost_route:
        return f"not every route converged ({best.effort.summary()}), and no ascent was found"
    within = [f"the limit on {name}" for name in binding_limits(best.plan)]
    if kick_overflow(best.plan):
        within.append("the pitch-over that q·α and the rate of turn allow")
    if best.plan.problem.returns and best.scenario.mission.constrains_splashdown:
        within.append("the splash-down target")
    if fenced := ", ".join(owner.name for owner in best.fenced(BINDING)):
        within.append(f"the zones ({fenced})")
    return "the orbit is out of reach" + " and".join(f" within {each}" for each in within)


def _unmet(ascent: Ascent) -> str:
    zones = [f"the zones are not kept ({owner.name})" for owner in ascent.fenced(KEPT)]
    return "; ".join(unmet_constraints(ascent.scenario, ascent.plan) + zones)


def _not_found(ascent: Ascent, stage: str) -> str:
    sound = ascent.log and ascent.log[-1].defect < SOUND and _unmet(ascent)
    detail = f"; where it stopped, {sound}" if sound else ""
    return (
        f"no ascent was found: the optimiser did not converge ({stage}){detail}. "
        f"{ascent.effort.summary()}"
    )
