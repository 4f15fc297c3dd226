"""What to tell the user when there is no ascent.

"Out of reach" is said only of a converged ascent that falls short. All else is "no ascent was
found", which does not show that the mission is impossible.
"""

from collections.abc import Sequence

from splashdown.nominal.ascent import Ascent, Ending
from splashdown.nominal.effort import Effort, NotFound
from splashdown.nominal.feasibility import orbit_miss, unmet_constraints
from splashdown.planning.convexify import SOUND


def require(ascent: Ascent, ending: Ending, stage: str) -> Ascent:
    if ending == Ending.MET:
        return ascent
    cause = ""
    if ascent.plan.problem.returns:
        cause = "the mission is feasible with a free fall, but not with this return: "
    raise NotFound(cause + _unmet(ascent) if ending == Ending.MISSED else _not_found(ascent, stage))


def no_free_ascent(attempts: Sequence[tuple[Ascent, Ending]], effort: Effort) -> NotFound:
    """A route that got lost might have led there, so the others' misses are then no evidence."""
    missed = [ascent for ascent, ending in attempts if ending == Ending.MISSED]
    closest = min(missed, key=lambda ascent: orbit_miss(ascent.plan), default=attempts[0][0])
    if len(missed) < len(attempts):
        return NotFound(_not_found(closest, "free return"))
    reach = "the orbit is out of reach" if orbit_miss(closest.plan) else "the limits cannot be kept"
    return NotFound(f"{reach}: on the closest ascent, {_unmet(closest)}. {effort.summary()}")


def too_heavy(ascent: Ascent) -> NotFound:
    return NotFound(
        f"the orbit is out of reach: even empty, the vehicle is {-ascent.payload:.1f} kg too heavy"
    )


def too_much_payload(most: Ascent, loaded: Ascent | None) -> NotFound:
    short = ""
    if loaded:
        short = f", and the last stage is {-loaded.propellant_left:.1f} kg short of propellant"
    return NotFound(
        f"the orbit is out of reach with mission.payload_kg: the best ascent carries "
        f"{most.payload:.1f} kg{short}"
    )


def _unmet(ascent: Ascent) -> str:
    return "; ".join(unmet_constraints(ascent.scenario, ascent.plan))


def _not_found(ascent: Ascent, stage: str) -> str:
    sound = ascent.log and ascent.log[-1].defect < SOUND and _unmet(ascent)
    detail = f"; where it stopped, {sound}" if sound else ""
    return (
        f"no ascent was found: the optimiser did not converge ({stage}){detail}. "
        f"{ascent.effort.summary()}"
    )
