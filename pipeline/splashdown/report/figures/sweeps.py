"""The nominal payload against a swept setting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from splashdown.report.figures.style import colour, marker, panels
from splashdown.report.reading.settings import override, spelled, swept_keys
from splashdown.report.reading.sources import Result

NAMED_CURVES = 24
UNITS = {"_deg_s": "°/s", "_m_s": "m/s", "_w_m2": "W/m²", "_deg": "°", "_km": "km", "_kg": "kg"}
UNITS |= {"_kn": "kN", "_kpa": "kPa", "_m2": "m²", "_m": "m", "_s": "s"}


def nominal_keys(results: Sequence[Result]) -> list[str]:
    """The swept settings that a nominal ascent can depend on."""
    keys = swept_keys([result.settings for result in results])
    return [key for key in keys if not key.startswith(("noise.", "campaign.", "hazard."))]


def payload_curves(results: Sequence[Result], key: str) -> Figure:
    """A curve for each combination of the other swept settings. A null setting is a level line."""
    keys = nominal_keys(results)
    curves: dict[str, list[Result]] = {}
    for result in results:
        others = " ".join(override(other, result.settings, keys) for other in keys if other != key)
        curves.setdefault(others, []).append(result)
    values = [result.settings.get(key) for result in results]
    numeric = all(value is None or type(value) in (int, float) for value in values)
    fixed_payload = np.ptp([float(result.nominal.payload_mass) for result in results]) == 0
    mass = "final_mass" if fixed_payload else "payload_mass"

    line: Any = {"markersize": 5, "linestyle": "-" if numeric else "none"}
    styles = [line | {"color": colour(n), "marker": marker(n)} for n in range(len(curves))]
    legend = [(Line2D([], [], **style), name) for style, name in zip(styles, curves, strict=True)]
    figure, (axes,) = panels(1, 1, 3.0, legend if 1 < len(curves) <= NAMED_CURVES else ())
    for style, members in zip(styles, curves.values(), strict=True):
        points = [(each.settings.get(key), float(each.nominal[mass])) for each in members]
        if numeric:
            for level in (level for value, level in points if value is None):
                axes.axhline(level, color=style["color"], linestyle="--", linewidth=1)
            points = sorted(point for point in points if point[0] is not None)
        x = np.array([value if numeric else spelled(value) for value, _ in points])
        axes.plot(x, [level for _, level in points], **style)
    unit = next((f" ({unit})" for end, unit in UNITS.items() if key.endswith(end)), "")
    axes.set_xlabel(key.removesuffix(".name") + unit)
    axes.set_ylabel("Final mass (kg)" if fixed_payload else "Payload (kg)")
    if numeric and None in values:
        axes.set_title(f"Dashed: {key}=null")
    if not numeric:
        axes.margins(x=0.3)
    return figure
