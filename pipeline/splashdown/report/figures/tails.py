"""The probability that a body's debris passes each distance, toward each side of its area."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from splashdown.report.figures.style import colour, panels, wrapped
from splashdown.report.measures.bodies import Body
from splashdown.safety.budget import SIDES
from splashdown.safety.tails import Tail

DRAWN_FLIGHTS = 120
DEPTH = 100.0
"""The axis ends this factor below what is allowed."""

CURVE: Any = {"color": colour(0)}
BAND: Any = {"color": colour(0), "alpha": 0.2, "linewidth": 0}
PLAIN: Any = {"marker": "o", "markersize": 2.2, "linestyle": "none", "color": "black"}
EDGE: Any = {"color": colour(1)}
ALLOWED: Any = {"color": colour(6), "linestyle": ":", "linewidth": 1.0}


def exceedances(bodies: list[Body]) -> Figure:
    legend = [
        ((Patch(**BAND), Line2D([], [], **CURVE)), "estimate, with 95 % band"),
        (Line2D([], [], **PLAIN), "plain flights"),
        (Line2D([], [], **ALLOWED), "allowed for a side"),
        (Line2D([], [], **EDGE), "edge of the area"),
    ]
    sides = [(body, tail) for body in bodies for tail in body.tails]
    figure, grid = panels(len(sides), len(SIDES), 2.3, legend)
    for axes, (body, tail) in zip(grid, sides, strict=True):
        _draw(axes, tail, edge=body.is_searched)
        axes.set(title=wrapped(f"{body.name}: {tail.side}", 26), xlabel="From the nominal (km)")
        if tail.side == SIDES[0]:
            axes.set_ylabel("Probability of passing")
    return figure


def _draw(axes: Axes, tail: Tail, edge: bool) -> None:
    axes.set(yscale="log", ylim=(tail.allowed / DEPTH, 1))
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(lambda value, _: _power_of_ten(round(math.log10(value))))
    curve = tail.curve
    axes.fill_between(curve.distance / 1e3, *np.exp(np.minimum(curve.band, 0)), **BAND)
    axes.plot(curve.distance / 1e3, np.exp(curve.log_p), **CURVE)
    reach = np.sort(tail.independent)[::-1]
    ranks = np.unique(np.geomspace(1, len(reach), DRAWN_FLIGHTS).astype(int))
    axes.plot(reach[ranks - 1] / 1e3, ranks / len(reach), **PLAIN)
    if len(shown := reach[np.isfinite(reach)]) and np.ptp(shown):
        axes.set_xlim(left=np.quantile(shown, 0.2) / 1e3)
    axes.axhline(tail.allowed, **ALLOWED)
    if edge:
        axes.axvline(tail.edge / 1e3, **EDGE)


def _power_of_ten(power: int) -> str:
    """As text, since the figures parse no mathematics."""
    raised = str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if power else "1"
