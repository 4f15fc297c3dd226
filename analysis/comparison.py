"""Each published figure beside ours, and whether sampling error explains the difference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import hypot, isnan, log

from scipy import special

from analysis import published
from analysis.cases import Case, Quantity, case_table
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.table import Cell, Number, Table
from splashdown.safety.counting import CONFIDENCE

MARK = "†"


@dataclass(frozen=True)
class Difference:
    statistic: str
    unit: str
    paper: float
    ours: float
    interval: tuple[float, float]
    standard_errors: float
    """The gap beyond the paper's rounding, over the standard error of the two samples together."""
    threshold: float

    @property
    def significant(self) -> bool:
        return self.standard_errors > self.threshold

    @property
    def style(self) -> str:
        return ".2f" if self.unit == "kg" else ".3f"


def differences(quantity: Quantity) -> list[Difference]:
    """Of the mean and of σ. The paper gives no kurtosis, so its sample is taken to have ours."""
    ours = quantity.ours
    paper = replace(quantity.paper, kurtosis=ours.kurtosis)
    mean_gap = abs(ours.mean - _unrounded(paper.mean, ours.mean))
    sigma_gap = abs(log(ours.sigma / _unrounded(paper.sigma, ours.sigma))) if ours.sigma else 1e3
    mean = Difference(
        f"mean {quantity.name}",
        quantity.unit,
        paper.mean,
        ours.mean,
        ours.mean_interval,
        mean_gap / hypot(ours.mean_error, paper.mean_error),
        ours.coverage_factor,
    )
    sigma = Difference(
        f"{quantity.name} σ",
        quantity.unit,
        paper.sigma,
        ours.sigma,
        ours.sigma_interval,
        sigma_gap / hypot(ours.relative_sigma_error, paper.relative_sigma_error),
        _sigma_threshold(ours),
    )
    return [mean, sigma]


def _sigma_threshold(ours: Spread) -> float:
    """The standard error of σ is itself uncertain, the more so the heavier the tails.

    Satterthwaite's degrees of freedom are 2n / (kurtosis − 1), here of the squared deviations, and
    a kurtosis is at least 1 + skewness².
    """
    freedom = ours.count / max(ours.skewness_of_squares**2 / 2, 1)
    return float(special.stdtrit(min(freedom, ours.count - 1), (1 + CONFIDENCE) / 2))


def _unrounded(printed: float, ours: float) -> float:
    """The value nearest to ours that the paper could have rounded to `printed`."""
    return min(max(ours, printed - published.ROUNDING), printed + published.ROUNDING)


def _all_differences(case: Case) -> list[Difference]:
    return differences(case.payload) + differences(case.latitude)


def side_by_side(cases: list[Case]) -> Table:
    def cells(quantity: Quantity, style: str) -> list[Cell]:
        ours = f"{Number(quantity.ours.mean, style)} ± {Number(quantity.ours.sigma, style)}"
        gaps = (
            f"{Number(each.ours - each.paper, '+' + style)}{MARK * each.significant}"
            for each in differences(quantity)
        )
        return [ours, *gaps]

    return case_table(
        "Our campaigns, and their differences from the paper's",
        cases,
        ["Payload kg", "Δ mean", "Δ σ", "Latitude °", "Δ mean", "Δ σ"],
        lambda case: [[*cells(case.payload, ".1f"), *cells(case.latitude, ".2f")]],
        f"Mean ± σ. Δ is ours less the paper's, and {MARK} marks one that exceeds sampling error "
        "at the 5 % level.",
    )


def intervals(cases: list[Case]) -> Table:
    def rows(case: Case) -> Iterator[list[Cell]]:
        for each in _all_differences(case):
            verdict = "yes" if each.significant else "no"
            yield [
                f"{each.statistic}, {each.unit}",
                Number(each.paper, ".2f"),
                Number(each.ours, each.style),
                Number.at_least(each.interval[0], each.style),
                Number.at_most(each.interval[1], each.style),
                Number(each.standard_errors, ".2f"),
                "too few flights" if isnan(each.standard_errors) else verdict,
            ]

    columns = ["Statistic", "Paper", "Ours", "From", "To", "z", "Beyond sampling error"]
    note = (
        "From and to bound our 95 % confidence interval. z is the difference, less the paper's "
        "rounding, in standard errors of the two samples together. It is tested at 5 %, so about "
        "one row in twenty would say yes by chance."
    )
    return case_table("Means and standard deviations", cases, columns, rows, note)


def extremes(cases: list[Case]) -> Table:
    def rows(case: Case) -> Iterator[list[Cell]]:
        for quantity in (case.payload, case.latitude):
            yield [
                f"{quantity.name}, {quantity.unit}",
                *(Number(each.minimum, ".2f") for each in (quantity.paper, quantity.ours)),
                *(Number(each.maximum, ".2f") for each in (quantity.paper, quantity.ours)),
            ]

    columns = ["Quantity", "Min: paper", "ours", "Max: paper", "ours"]
    note = "Each extreme is a single flight, so it has no confidence interval and is not tested."
    return case_table("Extremes", cases, columns, rows, note)


def heat_flux(cases: list[Case]) -> Table:
    def rows(case: Case) -> Iterator[list[Cell]]:
        peak = case.flights["peak_heat_flux"]
        above = (peak > published.HEAT_FLUX).sum(), case.flights.overheated
        yield [Number.at_most(Spread.of(peak).maximum), *map(Number, above)]

    columns = ["Highest W/m²", f"Flights above {published.HEAT_FLUX:.0f}", "Above the bearable"]
    note = (
        f"In the paper's case H, only a few single-return flights exceed {published.HEAT_FLUX:.0f} "
        "W/m², near the burnout. Our peak also covers the re-solved ascent from there to orbit."
    )
    return case_table("Peak heat flux", cases, columns, rows, note)
