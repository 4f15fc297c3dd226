"""Where the bodies of a flight come down: all that a hazard area is drawn from."""

from dataclasses import dataclass

from splashdown.model.arrays import Array, series


@dataclass(frozen=True, eq=False, kw_only=True)
class Impacts:
    """A row for each body, with NaN for one that stays in orbit or was never dropped.

    The impacts of many flights have a further first axis, for the flights.
    """

    impact_latitude: Array = series("degrees_north", "latitude at which it falls whole", "body")
    impact_longitude: Array = series("degrees_east", "longitude at which it falls whole", "body")
    impact_time: Array = series("s", "time from lift-off at which it falls whole", "body")
    debris_latitude: Array = series("degrees_north", "outline of its debris", "body", "corner")
    debris_longitude: Array = series("degrees_east", "outline of its debris", "body", "corner")
    debris_first_time: Array = series("s", "time from lift-off of its first impact", "body")
    debris_last_time: Array = series("s", "time from lift-off of its last impact", "body")


@dataclass(frozen=True, eq=False, kw_only=True)
class Falls(Impacts):
    """With the ground under each body's debris, all the way down from the aircraft's ceiling."""

    aloft_latitude: Array = series("degrees_north", "outline of its debris aloft", "body", "vertex")
    aloft_longitude: Array = series("degrees_east", "outline of its debris aloft", "body", "vertex")
    aloft_first_time: Array = series("s", "time from lift-off at which it is first aloft", "body")
