"""The paper's tables, filled from our results."""

from analysis import published
from analysis.cases import HEADINGS, Case, title
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.table import Cell, Number, Table


def mesh(cases: list[Case]) -> Table:
    nominal = cases[-1].flights.nominal
    guided = nominal.isel(phase=nominal.phase_number.values > 0).sortby("phase_number")
    phases = guided.phase_number.values
    rows: list[list[Cell]] = []
    for symbol, name, ours in (
        ("h", "Segments", guided.phase_segments),
        ("p", "Order", guided.phase_order),
    ):
        paper = dict(enumerate(published.MESH[symbol], start=1))
        rows.append([f"{name} {symbol}", *map(Number, ours.values)])
        rows.append(["in the paper", *(Number(paper.get(n, float("nan"))) for n in phases)])
    columns = ["Phase", *map(str, phases)]
    return Table("Discretisation segments and order in each phase", columns, rows)


def noise_levels(cases: list[Case]) -> Table:
    levels = {case.level: case.flights.result.settings for case in cases}
    rows: list[list[Cell]] = [
        [name, *(Number(factor * settings[key], "g") for settings in levels.values())]
        for name, key, factor in (
            ("α in a random direction, ‰ of T/m", "noise.disturbance", 1e3),
            ("Factor along the thrust", "noise.parallel_ratio", 1),
        )
    ]
    columns = ["Parameter", *(f"Case {level}" for level in levels)]
    return Table("Standard deviations of the in-flight disturbance", columns, rows)


def monte_carlo(cases: list[Case]) -> Table:
    def cells(spread: Spread) -> list[Number]:
        moments = spread.minimum, spread.mean, spread.maximum, spread.sigma
        return [Number(value, ".2f") for value in moments]

    moments = ("Min", "Mean", "Max", "σ")
    columns = [*HEADINGS, *(f"{moment} {unit}" for unit in ("kg", "°") for moment in moments)]
    rows = [[*case.cells, *cells(case.payload.ours), *cells(case.latitude.ours)] for case in cases]
    note = "Payload mass in kg, and splash-down latitude in degrees."
    return Table("Results of the Monte Carlo campaigns", columns, rows, note)


def nominal_and_times(cases: list[Case]) -> Table:
    rows: list[list[Cell]] = []
    for algorithm in published.ALGORITHMS:
        campaigns = [case.flights for case in cases if case.algorithm == algorithm]
        cycles = sum(flights.health.cycles for flights in campaigns)
        seconds = sum(flights.health.total_time for flights in campaigns)
        rows.append(
            [
                title(algorithm),
                Number(published.NOMINAL_PAYLOAD[algorithm], ".1f"),
                Number(float(campaigns[0].nominal.payload_mass), ".1f"),
                Number(1e3 * published.SOLVE_TIME[algorithm]),
                Number(1e3 * seconds / cycles if cycles else float("nan"), ".2f"),
                Number(sum(flights.failed for flights in campaigns)),
                Number(sum(flights.missing for flights in campaigns)),
            ]
        )
    columns = ["Algorithm", "Payload kg: paper", "ours", "Mean solve ms: paper", "ours"]
    note = "The solve times come from different machines and solvers, so they are no benchmark."
    return Table("Nominal payloads and solve times", [*columns, "Failed", "Missing"], rows, note)
