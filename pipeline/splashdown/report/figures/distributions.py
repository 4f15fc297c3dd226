"""Histograms of one score, with a row for each campaign."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from splashdown.model.arrays import Array
from splashdown.report.figures.style import colour, panels, wrapped
from splashdown.report.measures.flights import Flights

MOST_BINS = 40


def margins(campaigns: Sequence[Flights]) -> Figure:
    samples = [flights.of_scored("propellant_margin") for flights in campaigns]
    title = "Propellant margin (kg); left of the line, the flight is short of orbit"
    return _histograms(campaigns, samples, [0.0] * len(campaigns), title)


def downrange_misses(campaigns: Sequence[Flights]) -> Figure:
    samples = [flights.footprint.downrange / 1e3 for flights in campaigns]
    title = "Downrange miss (km); the line is the nominal splash-down"
    return _histograms(campaigns, samples, [0.0] * len(campaigns), title)


def heat_fluxes(campaigns: Sequence[Flights]) -> Figure:
    samples = [flights["peak_heat_flux"] for flights in campaigns]
    limits = [float(flights.nominal.bearable_heat_flux) for flights in campaigns]
    line = "; the line is the bearable flux" if np.isfinite(limits).any() else ""
    return _histograms(campaigns, samples, limits, f"Peak heat flux (W/m²){line}")


def _histograms(
    campaigns: Sequence[Flights], samples: list[Array], lines: list[float], title: str
) -> Figure:
    count = len(campaigns)
    figure, (axes,) = panels(1, 1, 1.2 + 0.48 * count, left=3.1 if count > 1 else 0.8)
    narrowest = max(np.ptp(np.nan_to_num(np.concatenate([*samples, lines]))) / 1000, 0.1)
    for row, (sample, line) in enumerate(zip(samples, lines, strict=True)):
        values = sample[np.isfinite(sample)]
        base, tallest = -row, 1.0
        if values.size:
            span = values.min() - narrowest / 2, values.max() + narrowest / 2
            bins = min(MOST_BINS, int(1.5 * np.sqrt(values.size)))
            heights, edges = np.histogram(values, bins if np.ptp(values) > narrowest else 1, span)
            tallest = heights.max() if count == 1 else 0.85
            tops = base + tallest * heights / heights.max()
            axes.stairs(tops, edges, baseline=base, fill=True, color=colour(row))
            axes.plot(span, [base, base], "-|", color=colour(row), linewidth=1, clip_on=False)
        axes.plot([line, line], [base, base + 1.12 * tallest], "--", color="black", linewidth=1)
    low, high = axes.get_xlim()
    padding = max(0, 50 * narrowest - (high - low)) / 2  # or one value would fill the figure
    axes.set(xlabel=title, xlim=(low - padding, high + padding))
    if count == 1:
        axes.set(ylabel="Flights", ylim=(0, None))
        axes.locator_params("y", integer=True)
    else:
        axes.set_yticks(0.35 - np.arange(count), [wrapped(each.label) for each in campaigns])
        axes.tick_params("y", length=0)
        axes.grid(False, axis="y")
    return figure
