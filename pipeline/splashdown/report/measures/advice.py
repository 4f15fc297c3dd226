"""What to fly for a body whose flights are too few for an area."""

import math

import numpy as np

from splashdown.report.measures.flights import Flights
from splashdown.safety.areas import independent
from splashdown.safety.budget import SIDES, least_flights, plan, spend
from splashdown.safety.counting import CONFIDENCE, flights_needed
from splashdown.safety.hazard import percent
from splashdown.safety.levels import chains_a_side
from splashdown.safety.tails import RareFlights, Tail
from splashdown.text.rounding import rounded_down


def advised(
    why: str,
    body: str,
    flights: Flights,
    rare: RareFlights | None,
    tails: tuple[Tail, ...],
    containment: float,
) -> str:
    """`why` a body has no area, with any budget that would give it one."""
    plain, short = (
        independent(body, flights.impacts[body], rare),
        [tail for tail in tails if tail.edge == math.inf],
    )
    if flights.result.is_imported and (own := int(flights.nominal.distinct_states.max())) > 1:
        return f"{why}; only your own trajectories count, each once, and {own:,} are distinct"
    enough = max(flights.requested, len(plain.time)) >= flights_needed(containment)
    if enough or flights.impacts[body].is_still or (tails and not short):
        return why
    if rare is not None and short:
        return _not_reached(short, flights, rare, containment)
    if np.isnan(plain.outline[:, 0, 0]).any():
        return why  # the advice counts on no flight being lost
    if rare is not None and body in rare.search.frame_body:
        why = f"its rare flights have too few chains for {percent(CONFIDENCE)} confidence"
    return f"{why}; {_advice(flights, containment)}"


def is_unfinished(flights: Flights, rare: RareFlights | None) -> bool:
    """Whether the job asks for a search that the folder lacks."""
    settings = flights.result.settings
    containment, most = settings["hazard.containment"], settings["hazard.flights"]
    if not most or flights.requested >= flights_needed(containment):
        return False
    done = rare is not None and (rare.containment, rare.most_flights) == (containment, most)
    return not done and spend(most, flights.requested, containment, _bodies(flights)).flights > 0


def _bodies(flights: Flights) -> int:
    return sum(name in flights.impacts for name in flights.nominal.body.values)


def _advice(flights: Flights, containment: float, needed: int = 0) -> str:
    """Names the budget `needed`; by default, the least that gives every body an area."""
    own = containment == flights.result.settings["hazard.containment"]
    needed = needed or least_flights(flights.requested, containment, max(_bodies(flights), 1))
    keys = "" if own else f"hazard.containment={containment:.12g} and "
    return f"a run with {keys}hazard.flights={needed} or more can show it"


def _not_reached(tails: list[Tail], flights: Flights, rare: RareFlights, containment: float) -> str:
    for tail in tails:
        if (flight := tail.failure) is not None:
            return (
                f"about {tail.curve.failing:.1g} of all flights leave no point, and count "
                f"as outside; {percent(containment)} allows each side {tail.allowed:.2g}, at 95 % "
                f"confidence (to see one: {flights.result.replay(flight)})"
            )
    if stalled := [tail.side for tail in tails if tail.stalled]:
        return f"the chains stall, as the flights do not scatter toward {' or '.join(stalled)}"
    least = max(math.exp(tail.curve.bound(CONFIDENCE).min(initial=0.0)) for tail in tails)
    risk = rounded_down(min(len(SIDES) * least, 1), ".2g")
    shown = f"the rare flights show no risk below {risk:.2g} of leaving an area"
    if containment > rare.containment:
        return f"{shown}; {_advice(flights, containment)}"
    chains = math.ceil(2 * chains_a_side(tails[0].levels))
    wider = plan(chains, flights.requested, containment, _bodies(flights))
    return f"{shown}; {_advice(flights, containment, wider.flights)}"
