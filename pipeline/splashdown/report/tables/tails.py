"""How sure an area from rare flights is, and which draws make its extremes."""

import math
from collections.abc import Iterator, Sequence

from splashdown.report.measures.bodies import Drops
from splashdown.report.tables.rows import km
from splashdown.report.tables.table import Cell, Number, Table
from splashdown.safety.tails import extents, shifts

NAMED_DRAWS = 4


def uncertainty(jobs: Sequence[Drops]) -> Table:
    columns = ["Job", "Body", "Extent", "Best km", "95 % from km", "To km", "Drawn km"]
    down, up = Number.at_least, Number.at_most
    rows: list[list[Cell]] = [
        [job.label, body.name, name, km(best), km(low, down), km(high, up), km(edge, up)]
        for job in jobs
        for body in job.bodies
        for name, ((best, low, high), edge) in extents(body.tails).items()
    ]
    note = (
        "Each side of the rectangle is passed with a quarter of the probability that is "
        "allowed. A side's distance is from the nominal impact. The intervals are two-sided, from "
        "the spread between the chains. The drawn side is the one-sided 95 % bound, which the "
        "area then rounds outward."
    )
    return Table("Uncertainty of the areas from rare flights", columns, rows, note, lead=1)


def extremes(jobs: Sequence[Drops]) -> Table:
    columns = ["Job", "Body", "Side", "Draws that stand out", "Furthest km", "Replay"]
    note = (
        "The mean of each recorded draw in the flights near and beyond a side, in σ of the plain "
        "flights, where chance would do as much only about once in a hundred, so a long table may "
        "name one in error. A uniform draw ends at 1.7 σ. "
        "Most of the white noise is in no recorded draw. The command replays the furthest flight."
    )
    rows = [row for job in jobs for row in _extremes(job)]
    return Table("What makes the extremes", columns, rows, note, lead=1)


def _extremes(job: Drops) -> Iterator[list[Cell]]:
    if job.flights is None or job.rare is None:
        return
    for body in job.bodies:
        for tail in (tail for tail in body.tails if tail.estimate.best < math.inf):
            largest = shifts(tail, job.flights.draws, job.rare)[:NAMED_DRAWS]
            named = [f"{draw} {size:+.1f} σ" for draw, size in largest]
            flight, reach = tail.furthest
            draws = "; ".join(named) or "none beyond chance"
            yield [job.label, body.name, tail.side, draws, km(reach), job.result.replay(flight)]
