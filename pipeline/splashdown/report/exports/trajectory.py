"""A trajectory as a table, in the form that `trajectory=` reads, or as KML with its altitude."""

from collections.abc import Iterable, Iterator

import numpy as np

from splashdown.model.ascent import Earth
from splashdown.report.exports.kml import KML_START, as_text
from splashdown.report.tables.table import Cell, Number, csv_text
from splashdown.store.trajectories.sampling import Sampled
from splashdown.store.trajectories.track import surface_of, to_fixed, turned

_STYLES = {
    "time (s)": ".6f",
    **{f"{axis} (m)": ".3f" for axis in "xyz"},
    **{f"v{axis} (m/s)": ".6f" for axis in "xyz"},
    "spent mass (kg)": ".4f",
    "mass (kg)": ".3f",
    "thrust (N)": ".1f",
    **{f"thrust direction {axis}": ".8f" for axis in "xyz"},
}
_EVENT = 7
"""The event's place among the columns."""


def table_lines(flights: Iterable[Sampled], earth: Earth, with_runs: bool) -> Iterator[str]:
    """All is Earth-fixed. With several flights, each one's name is its `run`."""
    headings: list[Cell] = list(_STYLES)
    yield csv_text([["run"] * with_runs + headings[:_EVENT] + ["event"] + headings[_EVENT:]])
    for track, steering in flights:
        names, spent = [""] * len(track.times), np.full(len(track.times), np.nan)
        for event in track.events:
            names[event.row], spent[event.row] = event.name, event.mass
        directions = turned(steering[:, 2:], -earth.spin * track.times)
        states = to_fixed(earth, track.times, track.states)
        values = np.column_stack([track.times, states, spent, steering[:, :2], directions])
        for row, name in zip(values.tolist(), names, strict=True):
            cells: list[Cell] = list(map(Number, row, _STYLES.values()))
            yield csv_text([[*[track.name] * with_runs, *cells[:_EVENT], name, *cells[_EVENT:]]])


def kml_lines(flight: Sampled, earth: Earth) -> Iterator[str]:
    """The altitudes are above the ellipsoid, which is within 110 m of the sea that KML means."""
    track, absolute = flight.track, "<altitudeMode>absolute</altitudeMode>"
    places = surface_of(earth).geodetic(to_fixed(earth, track.times, track.states)[:, :3])
    written = [f"{east:.7f},{north:.7f},{height:z.1f}" for east, north, height in places]
    name = as_text(track.name + ", on a sphere and not the real Earth" * (not earth.flattening))
    yield f"{KML_START}<name>{name}</name>\n"
    if len(written) > 1:
        yield f"<Placemark><name>{name}</name><LineString>{absolute}<coordinates>\n"
        yield "\n".join(written) + "\n</coordinates></LineString></Placemark>\n"
    for row, event, _ in track.events:
        yield (
            f"<Placemark><name>{as_text(event)}</name><snippet>{track.times[row]:.1f} s</snippet>"
            f"<Point>{absolute}<coordinates>{written[row]}</coordinates></Point></Placemark>\n"
        )
    yield "</Document></kml>\n"
