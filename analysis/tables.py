"""The paper's tables, filled from our results."""

from analysis import published
from analysis.cases import Case, case_table, title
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
    return case_table(
        "Results of the Monte Carlo campaigns",
        cases,
        [f"{moment} {unit}" for unit in ("kg", "°") for moment in moments],
        lambda case: [[*cells(case.payload.ours), *cells(case.latitude.ours)]],
        "Payload mass in kg, and splash-down latitude in degrees.",
    )


def nominal_payloads(cases: list[Case]) -> Table:
    nominals = {case.algorithm: case.flights.nominal for case in cases}
    rows: list[list[Cell]] = []
    for algorithm, paper in published.NOMINAL_PAYLOAD.items():
        ours = float(nominals[algorithm].payload_mass)
        gap = Number(ours - paper, "+.1f")
        rows.append([title(algorithm), Number(paper, ".1f"), Number(ours, ".1f"), gap])
    return Table("Nominal payloads, kg", ["Algorithm", "Paper", "Ours", "Δ"], rows)


def solve_times(cases: list[Case]) -> Table:
    rows: list[list[Cell]] = []
    for algorithm, paper in published.SOLVE_TIME.items():
        healths = [case.flights.health for case in cases if case.algorithm == algorithm]
        cycles = sum(health.cycles for health in healths)
        ours = sum(health.total_time for health in healths) / cycles if cycles else float("nan")
        rows.append([title(algorithm), Number(1e3 * paper), Number(1e3 * ours, ".2f")])
    note = "The times come from different machines and solvers, so they are no benchmark."
    return Table("Mean solve times, ms", ["Algorithm", "Paper", "Ours"], rows, note)
