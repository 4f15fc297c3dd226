"""Which flights give a body its hazard area, and what to do if none can."""

import math
from dataclasses import astuple

import numpy as np

from splashdown.containment.budget import (
    SIDES,
    THOROUGH_CHAINS,
    flights_for_chains,
    least_flights,
    spend,
)
from splashdown.containment.counting import CONFIDENCE, flights_needed
from splashdown.records import Array, Status
from splashdown.report.measures.containment import Bounds
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.hazard import HazardArea, bounded_area, hazard_area, percent
from splashdown.report.measures.tails import Tail
from splashdown.report.reading.bodies import Impacts
from splashdown.report.reading.rare import RareFlights
from splashdown.rounding import rounded_down

COUNTED, SEARCHED = "further plain flights", "subset simulation"


def area_of(
    body: str,
    flights: Flights,
    rare: RareFlights | None,
    tails: tuple[Tail, ...],
    containment: float,
) -> HazardArea | str:
    """Or why there is none. `rare` is None too if the campaign's own flights are enough."""
    if rare is None:
        area = hazard_area(body, flights.impacts[body], flights.scored, containment)
        too_few = flights.requested < flights_needed(containment)
        if isinstance(area, str) and too_few and not flights.failed:  # the advice counts on none
            return f"{area}; {_advice(flights, containment)}"
        return area

    every = _joined(flights.impacts[body], rare.impacts[body])
    if tails and all(tail.edge < math.inf for tail in tails):
        frame = rare.search.frame(body)
        bounds = Bounds(frame.normals, frame.offsets(np.array([tail.edge for tail in tails])))
        return bounded_area(body, containment, bounds, frame.plane, every, SEARCHED)
    if (count := len(rare.search.independent_reach)) >= flights_needed(containment):
        scored = np.concatenate([flights.scored, rare.status == Status.SCORED])[:count]
        independent = Impacts(*(values[:count] for values in astuple(every)))
        return hazard_area(body, independent, scored, containment, COUNTED)
    if not tails:
        return f"the further flights are too few for it; {_advice(flights, containment)}"
    return _not_reached([tail for tail in tails if tail.edge == math.inf], rare, containment)


def is_unfinished(flights: Flights, rare: RareFlights | None) -> bool:
    """Whether the job asks for a search that the folder lacks."""
    settings = flights.result.settings
    containment, most = settings["hazard.containment"], settings["hazard.flights"]
    if not most or flights.requested >= flights_needed(containment):
        return False
    done = rare is not None and (rare.containment, rare.most_flights) == (containment, most)
    return not done and spend(most, flights.requested, containment, _bodies(flights)).flights > 0


def thorough_flights(flights: Flights, rare: RareFlights) -> int:
    """The `hazard.flights` that would search the guided stage well enough to publish its area."""
    return flights_for_chains(
        THOROUGH_CHAINS, flights.requested, rare.containment, _bodies(flights)
    )


def _bodies(flights: Flights) -> int:
    return sum(name in flights.impacts for name in flights.nominal.body.values)


def _advice(flights: Flights, containment: float) -> str:
    own = containment == flights.result.settings["hazard.containment"]
    needed = least_flights(flights.requested, containment, max(_bodies(flights), 1))
    keys = "" if own else f"hazard.containment={containment:.12g} and "
    return f"a run with {keys}hazard.flights={needed} or more can show it"


def _not_reached(tails: list[Tail], rare: RareFlights, containment: float) -> str:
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
    shown = f"show no risk below {risk:.2g} of leaving an area"
    if containment > rare.containment:
        return f"the rare flights {shown}; run with hazard.containment={containment:.12g}"
    return f"the rare flights {shown}; raise hazard.flights, to {2 * rare.most_flights} say"


def _joined(first: Impacts, second: Impacts) -> Impacts:
    corners = max(first.outline.shape[1], second.outline.shape[1])

    def widened(values: Array) -> Array:
        if values.ndim < 3:
            return values
        more = (0, 0), (0, corners - values.shape[1]), (0, 0)
        return np.pad(values, more, constant_values=np.nan)

    pairs = zip(astuple(first), astuple(second), strict=True)
    return Impacts(*(np.concatenate([widened(one), widened(other)]) for one, other in pairs))
