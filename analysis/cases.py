"""The paper's six campaigns, found by their settings."""

from dataclasses import dataclass
from pathlib import Path

from analysis import published
from splashdown.errors import InputError
from splashdown.report.measures.flights import Flights, read_flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables.rows import COUNTS, counts
from splashdown.report.tables.table import Cell

HEADINGS = ("Algorithm", "Case", *COUNTS)


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    ours: Spread
    paper: Spread
    mean_tolerance: float


@dataclass(frozen=True)
class Case:
    algorithm: str
    level: str
    flights: Flights

    @property
    def name(self) -> str:
        return title(self.algorithm)

    @property
    def cells(self) -> list[Cell]:
        """What stands under `HEADINGS`."""
        level = self.level + (" (partial)" if self.flights.missing else "")
        return [self.name, level, *counts(self.flights)]

    @property
    def payload(self) -> Quantity:
        ours = Spread.of(self.flights.of_scored("payload_mass"))
        return Quantity("payload", "kg", ours, published.PAYLOAD[self.algorithm, self.level], 10.0)

    @property
    def latitude(self) -> Quantity:
        ours = Spread.of(self.flights["splashdown_latitude"])
        paper = published.LATITUDE[self.algorithm, self.level]
        tolerance = 0.08 if self.algorithm == "multi_return" else 1.4
        return Quantity("latitude", "°", ours, paper, tolerance)


def title(algorithm: str) -> str:
    return algorithm.replace("_", "-").capitalize()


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
