"""When the instantaneous impact point enters and leaves each land mass and each zone."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from splashdown.geography.surface import Surface
from splashdown.report.measures.earth import coordinates
from splashdown.report.measures.overflight import Overflight, Passage
from splashdown.report.tables.table import Number, Row, Table

MANY_PASSAGES, STRAIT = 8, 300e3
"""With more passages over land than this, those that fewer metres of water part share a row."""


def seconds(time: float, dwell: float) -> Number:
    """With two figures of the dwell time, which is milliseconds just before orbit."""
    decimals = 1 - math.floor(math.log10(dwell)) if dwell > 0 else 1
    return Number(time, f".{np.clip(decimals, 1, 9)}f")


def overflight(jobs: Sequence[Overflight]) -> Table:
    note = (
        "Times are from lift-off, in the nominal ascent. The coastlines lack small islands. Where "
        "a row holds several stretches of land, its dwell time leaves out the water between them."
    )
    rows = (row for job in jobs for row in _rows(job, [*_joined(job), *zip(job.of_zones)]))
    return Table.of("Overflight", rows, note, lead=1)


def stretches(jobs: Sequence[Overflight]) -> Table:
    """Each passage over land, for the jobs in which some share a row of `overflight`."""
    long = [job for job in jobs if len(_joined(job)) < len(job.of_land)]
    rows = (row for job in long for row in _rows(job, [*zip(job.of_land)]))
    return Table.of("Stretches of land", rows, lead=1)


def _joined(job: Overflight) -> list[list[Passage]]:
    groups: list[list[Passage]] = []
    for passage in job.of_land:
        if groups and len(job.of_land) > MANY_PASSAGES:
            ends = groups[-1][-1].rows[-1:, :2], passage.rows[:1, :2]
            if Surface.of(job.result.nominal).distances(*ends)[0] < STRAIT:
                groups[-1].append(passage)
                continue
        groups.append([passage])
    return groups


def _rows(job: Overflight, groups: Sequence[Sequence[Passage]]) -> Iterator[Row]:
    for group in sorted(groups, key=lambda group: group[0].enters):
        first, last, dwell = group[0], group[-1], sum(passage.dwell for passage in group)
        over = "land" + f", {len(group)} stretches" * (len(group) > 1)
        if zone := first.zone:
            over = f"{zone.kind} {zone.name}" + f", for {zone.body}" * bool(zone.body)
        yield {
            "Job": job.result.label,
            "Impact point over": over,
            "Enters s": seconds(first.enters, dwell),
            "Leaves s": seconds(last.leaves, dwell),
            "Dwell s": seconds(dwell, dwell),
            "Enters at": coordinates(first.rows[0, 1], first.rows[0, 0]),
            "Leaves at": coordinates(last.rows[-1, 1], last.rows[-1, 0]),
        }
