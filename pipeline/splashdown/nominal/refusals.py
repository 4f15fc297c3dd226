"""What to tell the user when there is no ascent.

"Out of reach" is said only of a converged ascent that falls short. All else is "no ascent was
found", which does not show that the mission is impossible.
"""

from collections.abc import Sequence

from splashdown.nominal.ascent import Ascent, Ending
from splashdown.nominal.continuation import Attempt
from splashdown.nominal.effort import Effort, NotFound
from splashdown.nominal.feasibility import binding_limits, orbit_miss
from splashdown.planning.convexify import SOUND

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
        f"{most.payload:.1f} kg{short}"
    )


def _verdict(best: Ascent) -> str:
    if best.effort.lost_route:
        return f"not every route converged ({best.effort.summary()}), and no ascent was found"
    binding = " and ".join(binding_limits(best.plan))
    return "the orbit is out of reach" + (binding and f" within the limit on {binding}")


def _unmet(ascent: Ascent) -> str:
    return "; ".join(ascent.unmet())


def _not_found(ascent: Ascent, stage: str) -> str:
    sound = ascent.log and ascent.log[-1].defect < SOUND and _unmet(ascent)
    detail = f"; where it stopped, {sound}" if sound else ""
    return (
        f"no ascent was found: the optimiser did not converge ({stage}){detail}. "
        f"{ascent.effort.summary()}"
    )
