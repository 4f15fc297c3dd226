"""Quantities against time: a nominal ascent, and a sample of flights over it."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from splashdown.report.figures.style import bundle, colour, panels
from splashdown.report.measures.loads import structural_loads

QUANTITIES = {
    "altitude": ("Altitude (km)", 1e-3),
    "elevation": ("Thrust elevation (°)", 1.0),
    "heat_flux": ("Heat flux (W/m²)", 1.0),
}
SINCE_LIFT_OFF = "Time from lift-off (s)"
SINCE_GUIDANCE = "Time from the start of guidance (s)"
DRAWN_SAMPLES = 600
"""Most samples of one flight."""


def flown(nominal: xr.Dataset, sample: xr.Dataset, shade: str) -> Figure:
    figure, grid = panels(3, 3, 2.4)
    for axes, name in zip(grid, QUANTITIES, strict=True):
        over_nominal(axes, name, nominal, sample, shade)
    grid[0].set_title(f"Flights in colour ({sample.sizes['run']}); the nominal in black")
    return figure


def over_nominal(
    axes: Axes, name: str, nominal: xr.Dataset, sample: xr.Dataset, shade: str
) -> None:
    """One of `QUANTITIES`, over as much of the ascent as was flown before any long coast."""
    title, factor = QUANTITIES[name]
    from_pad = "start_time" in sample and bool((sample.start_time == 0).any())
    start, time = 0.0 if from_pad else float(nominal.ignition_time), nominal.time.values
    end = float(nominal.burnout_time)
    if sample.time[-1] > 1.5 * (end - start):
        end = max(_start_of_long_coast(nominal), end)
        sample = sample.sel(time=slice(end - start))
    sample = sample.isel(time=slice(None, None, -(-sample.sizes["time"] // DRAWN_SAMPLES)))
    bundle(axes, sample.time.values, factor * sample[name].values, shade)
    phase_start = nominal.phase_start.values[nominal.point_phase.values]
    shown = (phase_start > start - 1e-6) & (phase_start < end - 1e-6)
    axes.plot(time[shown] - start, factor * nominal[name].values[shown], color="black")
    axes.set(xlabel=SINCE_LIFT_OFF if from_pad else SINCE_GUIDANCE, ylabel=title)
    if name == "heat_flux":
        heat_limits(axes, nominal)


def heat_limits(axes: Axes, nominal: xr.Dataset) -> None:
    if np.isnan(nominal.heat_flux).all():
        axes.set(xticks=[], yticks=[])
        axes.text(
            0.5, 0.5, "no jettison exposes\nthe payload", ha="center", transform=axes.transAxes
        )
    else:
        _level(axes, float(nominal.heat_flux_limit), "planned for", ":")
        _level(axes, float(nominal.bearable_heat_flux), "bearable", "--")


def _level(axes: Axes, level: float, name: str, dashes: str) -> None:
    if np.isfinite(level):
        axes.axhline(level, color="black", linestyle=dashes, linewidth=0.8)
        place = axes.get_yaxis_transform()
        axes.text(0.5, level, name, transform=place, ha="center", va="bottom", size=7)


def ascent(nominal: xr.Dataset) -> Figure:
    loads = structural_loads([nominal])
    figure, grid = panels(5 + len(loads), 3, 2.1)
    altitude, speed, steering, heat, *for_loads, convergence = grid
    time, shade = nominal.time.values, colour(0)
    altitude.plot(time, nominal.altitude / 1e3, color=shade, label="vehicle")
    fall = nominal.fall_time, nominal.fall_altitude / 1e3
    altitude.plot(*fall, "--", color=colour(1), label="spent stage")
    altitude.legend(fontsize=8)
    speed.plot(time, np.linalg.norm(nominal.velocity, axis=1) / 1e3, color=shade)

    early = time <= _start_of_long_coast(nominal)
    steering.plot(time[early], nominal.elevation[early], color=shade)
    heat.plot(time[early], nominal.heat_flux[early], color=shade)
    heat_limits(heat, nominal)
    for axes, load in zip(for_loads, loads, strict=True):
        axes.plot(time[early], load.factor * nominal[load.name][early], color=shade)
        _level(axes, load.factor * load.limit(nominal), "limit", ":")
    for axes, title, quantity in (
        (altitude, "Trajectory", "Altitude (km)"),
        (speed, "Speed", "Inertial speed (km/s)"),
        (steering, "Steering", "Thrust elevation (°)"),
        (heat, "Heating of the exposed payload", "Heat flux (W/m²)"),
        *((axes, f"Load: {x.title}", x.unit) for axes, x in zip(for_loads, loads, strict=True)),
    ):
        axes.set(title=title, xlabel=SINCE_LIFT_OFF, ylabel=quantity)
        axes.locator_params(nbins=5)
    _convergence(convergence, nominal)
    return figure


def _start_of_long_coast(nominal: xr.Dataset) -> float:
    """Where the plots of steering and loads end, so that the ascent fills their width."""
    start, duration = nominal.phase_start.values, nominal.phase_duration.values
    long_coast = (nominal.phase_kind.values == "coast") & (duration > start)
    return float(start[long_coast].min(initial=np.inf))


def _convergence(axes: Axes, nominal: xr.Dataset) -> None:
    iteration = np.arange(1, nominal.sizes["iteration"] + 1)
    for number, (name, dashes) in enumerate((("step", "-"), ("defect", "--"))):
        size = np.maximum(nominal[f"iteration_{name}"].values, 1e-16)
        axes.semilogy(iteration, size, dashes, color=colour(number), label=name)
    stage = nominal.iteration_stage.values
    for change in np.flatnonzero(stage[1:] != stage[:-1]):
        axes.axvline(change + 1.5, color="#999999", linewidth=0.5)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:.0e}")
    axes.minorticks_off()
    axes.locator_params("x", integer=True, nbins=5)
    axes.grid(False, axis="x")
    axes.set(title="Convergence of the cold start", xlabel="Iteration")
    axes.set_ylabel("Largest value (scaled)")
    axes.legend(fontsize=8)
