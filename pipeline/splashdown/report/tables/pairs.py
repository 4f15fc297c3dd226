"""The paired differences between jobs on the same draws."""

from collections.abc import Iterator

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.pairs import Pair, mean_difference, pairs_of, sigma_difference
from splashdown.report.tables.rows import Campaigns
from splashdown.report.tables.table import Number, Row, Table

_NOTE = (
    "Each job against the first with the same seed and dispersions, flight by flight. Low and high "
    "bound the difference with 95 % confidence; an interval that holds 0 shows no difference. A "
    "flight is left out if either job has no value for it, as a failed flight has no payload. The "
    "peak turn is the mean of each flight's fastest."
)
_MEASURES = (
    ("Payload kg", "payload", mean_difference),
    ("Payload σ kg", "payload", sigma_difference),
    ("Downrange σ km", "downrange", sigma_difference),
    ("Mean miss km", "distance", mean_difference),
    ("Peak turn °/s", "turn", mean_difference),
)


def paired(campaigns: Campaigns) -> Table:
    rows = [row for pair in pairs_of(campaigns) for row in _rows(pair)]
    return Table.of("Paired differences", rows, _NOTE, lead=2)


def _values(flights: Flights) -> dict[str, Array]:
    return {
        "payload": flights.of_scored("payload_mass"),
        "downrange": flights.footprint.downrange / 1e3,
        "distance": flights.footprint.distance / 1e3,
        "turn": flights["peak_turn_rate"],
    }


def _rows(pair: Pair) -> Iterator[Row]:
    own, other = map(_values, pair)
    for title, name, compare in _MEASURES:
        values = pair.common(own[name], other[name])
        found = compare(values)
        yield {
            "Job": pair.own.label,
            "Against": pair.other.label,
            "Measure": title,
            "Pairs": Number(found.pairs),
            "Left out": Number(values.shape[1] - found.pairs),
            "Job's": Number(found.own, ".1f"),
            "Other's": Number(found.other, ".1f"),
            "Difference": Number(found.own - found.other, ".2f"),
            "Low": Number.at_least(found.low, ".2f"),
            "High": Number.at_most(found.high, ".2f"),
        }
