"""Each published figure beside ours, and whether sampling error explains the difference."""

from dataclasses import dataclass, replace
from math import hypot, isnan, log

from analysis import published
from analysis.cases import HEADINGS, Case, Quantity
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.table import Cell, Number, Table

SIGMA_TOLERANCE = 0.25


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
    agrees: bool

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
        abs(ours.mean - paper.mean) <= quantity.mean_tolerance,
    )
    sigma = Difference(
        f"{quantity.name} σ",
        quantity.unit,
        paper.sigma,
        ours.sigma,
        ours.sigma_interval,
        sigma_gap / hypot(ours.relative_sigma_error, paper.relative_sigma_error),
        ours.coverage_factor,
        abs(ours.sigma / paper.sigma - 1) <= SIGMA_TOLERANCE,
    )
    return [mean, sigma]


def _unrounded(printed: float, ours: float) -> float:
    """The value nearest to ours that the paper could have rounded to `printed`."""
    return min(max(ours, printed - published.ROUNDING), printed + published.ROUNDING)


def _all_differences(case: Case) -> list[Difference]:
    return differences(case.payload) + differences(case.latitude)


def _yes(condition: bool) -> str:
    return "yes" if condition else "no"


def side_by_side(cases: list[Case]) -> Table:
    def pair(quantity: Quantity, style: str) -> list[str]:
        spreads = quantity.paper, quantity.ours
        return [f"{Number(each.mean, style)} ± {Number(each.sigma, style)}" for each in spreads]

    rows = [
        [
            *case.cells,
            *pair(case.payload, ".1f"),
            *pair(case.latitude, ".2f"),
            _yes(all(difference.agrees for difference in _all_differences(case))),
        ]
        for case in cases
    ]
    columns = [*HEADINGS, "Payload kg: paper", "ours", "Latitude °: paper", "ours", "Agrees"]
    note = (
        "Mean ± σ. A row agrees if its mean payload is within 10 kg, each σ within 25 %, and its "
        "mean latitude within 0.08° (multi-return) or 1.4° (single-return)."
    )
    return Table("Our campaigns beside the paper's", columns, rows, note)


def intervals(cases: list[Case]) -> Table:
    rows: list[list[Cell]] = [
        [
            *case.cells,
            f"{each.statistic}, {each.unit}",
            Number(each.paper, ".2f"),
            *(Number(value, each.style) for value in (each.ours, *each.interval)),
            Number(each.standard_errors, ".1f"),
            "too few flights" if isnan(each.standard_errors) else _yes(each.significant),
        ]
        for case in cases
        for each in _all_differences(case)
    ]
    columns = ["Statistic", "Paper", "Ours", "From", "To", "z", "Beyond sampling error"]
    note = (
        "From and to bound our 95 % confidence interval. z is the difference, less the paper's "
        "rounding, in standard errors of the two samples together. It is tested at 5 %, so about "
        "one row in twenty would say yes by chance."
    )
    return Table("Means and standard deviations", [*HEADINGS, *columns], rows, note)


def extremes(cases: list[Case]) -> Table:
    rows: list[list[Cell]] = [
        [
            *case.cells,
            f"{quantity.name}, {quantity.unit}",
            *(Number(each.minimum, ".2f") for each in (quantity.paper, quantity.ours)),
            *(Number(each.maximum, ".2f") for each in (quantity.paper, quantity.ours)),
        ]
        for case in cases
        for quantity in (case.payload, case.latitude)
    ]
    columns = [*HEADINGS, "Quantity", "Min: paper", "ours", "Max: paper", "ours"]
    note = "Each extreme is a single flight, so it has no confidence interval and is not tested."
    return Table("Extremes", columns, rows, note)


def heat_flux(cases: list[Case]) -> Table:
    rows: list[list[Cell]] = []
    for case in cases:
        peak = case.flights["peak_heat_flux"]
        limits = published.HEAT_FLUX, float(case.flights.nominal.bearable_heat_flux)
        above = [Number((peak > limit).sum()) for limit in limits]
        rows.append([*case.cells, Number(Spread.of(peak).maximum), *above])
    columns = ["Highest W/m²", f"Flights above {published.HEAT_FLUX:.0f}", "Above the bearable"]
    note = (
        f"In the paper's case H, only a few single-return flights exceed {published.HEAT_FLUX:.0f} "
        "W/m², near the burnout. Our peak also covers the re-solved ascent from there to orbit."
    )
    return Table("Peak heat flux", [*HEADINGS, *columns], rows, note)


def findings(cases: list[Case]) -> str:
    """A Markdown list of the differences that exceed sampling error or the tolerance."""
    lines = []
    for case in cases:
        for each in _all_differences(case):
            if each.significant or not each.agrees:
                gap = Number(each.ours - each.paper, "+" + each.style)
                unit = each.unit if each.unit == "°" else f" {each.unit}"
                verdict = "within" if each.agrees else "**outside**"
                lines.append(
                    f"- {case.name}, case {case.level}: {each.statistic} differs by {gap}{unit} "
                    f"(z = {Number(each.standard_errors, '.1f')}), {verdict} the tolerance."
                )
    return "\n".join(lines or ["No difference exceeds sampling error or the tolerance."]) + "\n"
