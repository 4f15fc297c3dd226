"""Which flights give a body its hazard area, and what to do if none can."""

import math
from dataclasses import astuple

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.records import Status
from splashdown.report.measures.flights import Flights
from splashdown.report.reading.bodies import Impacts
from splashdown.report.reading.rare import RareFlights
from splashdown.safety.budget import SIDES, least_flights, plan, spend
from splashdown.safety.counting import CONFIDENCE, flights_needed
from splashdown.safety.hazard import PLAIN, HazardArea, bounded_area, hazard_area, percent
from splashdown.safety.levels import chains_a_side
from splashdown.safety.octagon import Bounds
from splashdown.safety.tails import Tail
from splashdown.text.rounding import rounded_down

COUNTED, SEARCHED = "further plain flights", "subset simulation"


def area_of(
    body: str,
    flights: Flights,
    rare: RareFlights | None,
    tails: tuple[Tail, ...],
    containment: float,
) -> HazardArea | str:
    """Or why there is none. `rare` is None too if the campaign's own flights are enough."""
    every, scored, method = flights.impacts[body], flights.scored, PLAIN
    if rare is not None:
        every, method = _joined(every, rare.impacts[body]), COUNTED
        if tails and all(tail.edge < math.inf for tail in tails):
            frame = rare.search.frame(body)
            bounds = Bounds(frame.normals, frame.offsets(np.array([tail.edge for tail in tails])))
            return bounded_area(body, containment, bounds, frame.plane, every, SEARCHED)
        count = len(rare.search.independent_reach)
        scored = np.concatenate([scored, rare.status == Status.SCORED])[:count]

    independent = Impacts(*(values[: len(scored)] for values in astuple(every)))
    area = hazard_area(body, independent, scored, containment, method)
    enough = max(flights.requested, len(scored)) >= flights_needed(containment)
    if enough or not isinstance(area, str):
        return area
    if rare is not None and tails:
        short = [tail for tail in tails if tail.edge == math.inf]
        return _not_reached(short, flights, rare, containment)
    if not scored.all() or np.isnan(independent.outline[:, 0, 0]).any():
        return area  # the advice counts on no flight being lost
    if rare is not None and body in rare.search.frame_body:
        area = f"its rare flights have too few chains for {percent(CONFIDENCE)} confidence"
    return f"{area}; {_advice(flights, containment)}"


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
    """With no budget `needed`, the least that serves every body."""
    own = containment == flights.result.settings["hazard.containment"]
    needed = needed or least_flights(flights.requested, containment, max(_bodies(flights), 1))
    keys = "" if own else f"hazard.containment={containment:.12g} and "
    return f"a run with {keys}hazard.flights={needed} or more can show it"


def _not_reached(tails: list[Tail], flights: Flights, rare: RareFlights, containment: float) -> str:
    for tail in tails:
        if (flight := tail.failure) is not None:
            return (
                f"about {tail.curve.failing:.1g} of all flights fail or leave no point, and count "
                f"as outside; {percent(containment)} allows each side {tail.allowed:.2g}, at 95 % "
                f"confidence (to see one: {rare.replay(flight)})"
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


def _joined(first: Impacts, second: Impacts) -> Impacts:
    corners = max(first.outline.shape[1], second.outline.shape[1])

    def widened(values: Array) -> Array:
        if values.ndim < 3:
            return values
        more = (0, 0), (0, corners - values.shape[1]), (0, 0)
        return np.pad(values, more, constant_values=np.nan)

    pairs = zip(astuple(first), astuple(second), strict=True)
    return Impacts(*(np.concatenate([widened(one), widened(other)]) for one, other in pairs))
