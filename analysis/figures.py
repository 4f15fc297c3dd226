"""The paper's figures, drawn from case H."""

import textwrap
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis import published
from analysis.cases import Case
from splashdown.errors import InputError
from splashdown.report.figures.histories import SINCE_GUIDANCE, over_nominal
from splashdown.report.figures.maps import footprint_map
from splashdown.report.figures.style import bundle, colour, panels
from splashdown.report.figures.trade import FAMILIES

THRUST_EXAMPLES = 8


def paper_figures(cases: list[Case]) -> dict[str, Figure]:
    single, multi = (case for case in cases if case.level == "H")
    return {
        "phases": phases(multi.flights.nominal),
        "thrust": thrust(multi),
        "altitude": altitude([single, multi]),
        "elevation": elevation([single, multi]),
        "heat-flux": heat_flux([single, multi]),
        "footprint": footprint([multi, single]),
    }


def phases(nominal: xr.Dataset) -> Figure:
    """The ascent's phases in a row, and the returns branching off below at the burnout."""
    guided = nominal.isel(phase=nominal.phase_number.values > 0).sortby("phase_number")
    burnout = np.sum(guided.phase_start.values < float(nominal.burnout_time) - 1e-6)
    figure, (axes,) = panels(1, 1, 2.6, left=0.25)
    arcs = falls = 0
    for phase in range(guided.sizes["phase"]):
        kind, name = guided.phase_kind.values[phase], guided.phase_name.values[phase]
        if kind == "fall":
            falls += 1
            left, row, width = burnout + 0.2, -falls, 2.0
            axes.plot([burnout, burnout, left], [0, row, row], color="black", linewidth=1)
        else:
            left, row, width = arcs, 0, 1.0
            arcs += 1
        shade = colour({"fall": 4, "coast": 6}.get(kind, 5)) + ("22" if kind == "coast" else "77")
        axes.barh(row, width, 0.85, left=left, color=shade, edgecolor="black", linewidth=0.8)
        lines = [
            f"Phase {guided.phase_number.values[phase]}",
            *textwrap.wrap(name, int(18 * width)),
            f"{guided.phase_duration.values[phase]:.1f} s",
        ]
        axes.text(left + width / 2, row, "\n".join(lines), ha="center", va="center", size=8.5)
    for place, event in ((0, "ignition"), (burnout, "burnout"), (arcs, "injection")):
        axes.text(place, 0.48, event, ha="center", va="bottom")
    axes.set(xlim=(-0.2, arcs + 0.2), ylim=(-falls - 0.5, 0.7))
    axes.set_title("Phases of the multi-return problem, with nominal durations; not to scale")
    axes.set_axis_off()
    return figure


def thrust(case: Case) -> Figure:
    nominal, sample = case.flights.nominal, _histories(case, ["thrust"], THRUST_EXAMPLES)
    time = nominal.time.values - float(nominal.ignition_time)
    burn_time = float(nominal.burnout_time - nominal.ignition_time)
    burning = (time >= 0) & (time <= burn_time + 1e-6) & (nominal.thrust.values > 0)
    figure, (whole, tail) = panels(2, 2, 3.0)
    for axes in (whole, tail):
        for number, force in enumerate(sample.thrust.values):
            # The tail's level is constant, and its length is a recorded draw.
            levels = force[(sample.time.values > burn_time + 1e-6) & np.isfinite(force)] / 1e3
            end = burn_time + case.flights["draw_extra_burn_time"][number]
            if levels.size:
                axes.plot([burn_time, end, end], [levels[0], levels[0], 0], color=colour(number))
        profile = [*time[burning], burn_time], [*nominal.thrust.values[burning] / 1e3, 0]
        axes.plot(*profile, color="black")
        axes.set(xlabel="Time from ignition (s)", ylabel="Vacuum thrust (kN)", ylim=(0, None))
    whole.set_title("Nominal thrust in black, and perturbed examples in colour")
    tail.set(title="The extra seconds", xlim=(burn_time - 3, burn_time + 6))
    return figure


def altitude(cases: list[Case]) -> Figure:
    names = ["altitude", "onward_time", "onward_altitude", "fall_time", "fall_altitude"]
    figure, grid = _pair(cases)
    for axes, case in zip(grid, cases, strict=True):
        nominal, sample = case.flights.nominal, _histories(case, names)
        for prefix in ("", "onward_", "fall_"):
            time, height = sample[f"{prefix}time"].values, sample[f"{prefix}altitude"].values
            bundle(axes, time, height / 1e3, _shade(case))
        for prefix, dashes, label in (("", "-", "to orbit"), ("fall_", "--", "spent stage")):
            time = nominal[f"{prefix}time"].values - float(nominal.ignition_time)
            height = nominal[f"{prefix}altitude"].values[time >= 0] / 1e3
            axes.plot(time[time >= 0], height, dashes, color="black", label=f"nominal, {label}")
        axes.set(xlabel=SINCE_GUIDANCE, ylabel="Altitude (km)")
        axes.legend(loc="lower right")
    return figure


def elevation(cases: list[Case]) -> Figure:
    figure, grid = _pair(cases)
    for axes, case in zip(grid, cases, strict=True):
        sample = _histories(case, ["elevation"])
        over_nominal(axes, "elevation", case.flights.nominal, sample, _shade(case))
    return figure


def heat_flux(cases: list[Case]) -> Figure:
    """The guided burn above, and the re-solved ascent that follows it below."""
    figure, grid = _pair(cases, rows=2)
    for above, below, case in zip(grid[:2], grid[2:], cases, strict=True):
        nominal = case.flights.nominal
        sample = _histories(case, ["heat_flux", "onward_time", "onward_heat_flux"])
        over_nominal(above, "heat_flux", nominal, sample, _shade(case))
        bundle(below, sample.onward_time.values, sample.onward_heat_flux.values, _shade(case))
        over_nominal(below, "heat_flux", nominal, sample, _shade(case))
        time = nominal.time.values - float(nominal.ignition_time)
        below.plot(time, nominal.heat_flux.values, color="black")
        below.set(title="On through the fourth stage's first burn", xlim=(0, 600))
    return figure


def footprint(cases: list[Case]) -> Figure:
    campaigns = []
    for case in cases:
        flights = case.flights
        label = f"{case.name}, case {case.level}" + f", {flights.failed} failed" * bool(
            flights.failed
        )
        campaigns.append(replace(flights, result=replace(flights.result, label=label)))
    return footprint_map([flights.result for flights in campaigns], campaigns)


def _pair(cases: list[Case], rows: int = 1) -> tuple[Figure, list[Axes]]:
    figure, grid = panels(2 * rows, 2, 3.0)
    for axes in grid[1:]:
        axes.sharey(grid[0])
    for axes, case in zip(grid, cases, strict=False):
        drawn = min(case.flights.flown, published.FLIGHTS)
        partial = ", partial" if case.flights.missing else ""
        axes.set_title(
            f"{case.name}, case {case.level}: {drawn} flights{partial}; nominal in black"
        )
    return figure, grid


def _shade(case: Case) -> str:
    return colour(FAMILIES.index(case.algorithm))


def _histories(case: Case, names: list[str], count: int = published.FLIGHTS) -> xr.Dataset:
    sample = case.flights.histories(names, count)
    if sample is None:
        raise InputError(f"{case.flights.file} holds no histories, which the paper's figures need")
    return sample
