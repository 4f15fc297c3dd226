"""A trajectory as a table, in the form that `trajectory=` reads, or as KML with its altitude."""

from collections.abc import Iterable, Iterator

import numpy as np

from splashdown.model.ascent import Earth
from splashdown.report.exports.kml import KML_START, as_text
from splashdown.report.tables.table import Number, csv_text
from splashdown.store.trajectories.sampling import Sampled
from splashdown.store.trajectories.track import surface_of, to_fixed, turned

_STATE = {
    "time (s)": ".6f",
    **{f"{axis} (m)": ".3f" for axis in "xyz"},
    **{f"v{axis} (m/s)": ".6f" for axis in "xyz"},
}
_STEERING = {
    "mass (kg)": ".3f",
    "thrust (N)": ".1f",
    **{f"thrust direction {axis}": ".8f" for axis in "xyz"},
}
"""Each column's format, by its heading."""


def table_lines(flights: Iterable[Sampled], earth: Earth, are_runs: bool) -> Iterator[str]:
    """All is Earth-fixed. Flights that `are_runs` have their name in a column, and no steering."""
    steered = {} if are_runs else _STEERING
    yield csv_text([[*["run"] * are_runs, *_STATE, "event", "spent mass (kg)", *steered]])
    for track, steering in flights:
        events = {row: (name, Number(mass, ".4f")) for row, name, mass in track.events}
        states = np.column_stack([track.times, to_fixed(earth, track.times, track.states)])
        steering = np.hstack([steering[:, :2], turned(steering[:, 2:], -earth.spin * track.times)])
        yield csv_text(
            [
                *[track.name] * are_runs,
                *map(Number, states[row], _STATE.values()),
                *events.get(row, ("", "")),
                *map(Number, steering[row], steered.values()),
            ]
            for row in range(len(states))
        )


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
