"""The paper's six campaigns, found by their settings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis import published
from splashdown.errors import InputError
from splashdown.report.measures.flights import Flights, read_flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables.rows import COUNTS, counts
from splashdown.report.tables.table import Cell, Table


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    ours: Spread
    paper: Spread


@dataclass(frozen=True)
class Case:
    algorithm: str
    level: str
    flights: Flights

    @property
    def name(self) -> str:
        return title(self.algorithm)

    @property
    def payload(self) -> Quantity:
        ours = Spread.of(self.flights.of_scored("payload_mass"))
        return Quantity("payload", "kg", ours, published.PAYLOAD[self.algorithm, self.level])

    @property
    def latitude(self) -> Quantity:
        ours = Spread.of(self.flights["splashdown_latitude"])
        return Quantity("latitude", "°", ours, published.LATITUDE[self.algorithm, self.level])


def title(algorithm: str) -> str:
    return algorithm.replace("_", "-").capitalize()


def case_table(
    name: str,
    cases: list[Case],
    columns: Sequence[str],
    rows: Callable[[Case], Iterable[Sequence[Cell]]],
    note: str,
) -> Table:
    """Leads each case's rows with its name; and with its counts, unless all are as the paper's."""
    whole = all(
        case.flights.flown == case.flights.requested == published.FLIGHTS
        and not case.flights.failed
        for case in cases
    )

    def lead(case: Case) -> list[Cell]:
        level = case.level + " (partial)" * bool(case.flights.missing)
        return [case.name, level, *([] if whole else counts(case.flights).values())]

    body = [[*lead(case), *row] for case in cases for row in rows(case)]
    return Table(name, ["Algorithm", "Case", *(() if whole else COUNTS), *columns], body, note)


def read_cases(folder: Path) -> list[Case]:
    """In the order of the paper's Table 3."""
    campaigns = read_flights(find_jobs([folder])[0])
    cases = []
    for algorithm, level in published.PAYLOAD:
        wanted = {
            "algorithm.name": algorithm,
            "noise.disturbance": published.DISTURBANCE[level],
            "earth.name": "sphere",
        }
        found = [each for each in campaigns if wanted.items() <= each.result.settings.items()]
        if len(found) != 1:
            raise InputError(
                f"{folder} holds {len(found)} campaigns of {algorithm} in case {level} on the "
                "sphere, and the paper's tables need one; `make paper` flies all six"
            )
        cases.append(Case(algorithm, level, found[0]))
    return cases
