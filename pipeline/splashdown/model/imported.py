"""A user's own flights, which stand in for a vehicle, a mission and an algorithm."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from splashdown.model.arrays import Array, Integers
from splashdown.model.ascent import Atmosphere, Earth, Floats, Wind, Winds
from splashdown.model.dispersions import AIRCRAFT_ALTITUDE, Day, Noise
from splashdown.model.spent_body import SpentBody

STATE = 8
"""The numbers in a state: the time, the inertial position and velocity, and a body's mass."""
HIGHEST_PAD, LONGEST_HOLD = 6e3, 5.0
"""A pad is below these metres, and a vehicle leaves it within these seconds of time 0."""


@dataclass(frozen=True, repr=False)
class Imported:
    earth: Earth
    atmosphere: Atmosphere
    wind: Wind | None
    winds: Winds
    bodies: tuple[SpentBody, ...]
    sigmas: tuple[Floats, ...]
    """For each body, the σ of its position and then of its velocity: along, across and up."""
    site: tuple[float, float] | None
    """The pad's latitude and longitude, if the user has stated them."""
    packed_history: bytes
    packed_separations: bytes
    """The two arrays of states, as bytes, which can be hashed and compared."""
    remarks: str = field(default="", compare=False)
    noise: Noise = field(default_factory=Noise)
    aircraft_altitude: float = AIRCRAFT_ALTITUDE
    day: Day | None = None

    @property
    def ascent(self) -> "Imported":
        """What its nominal depends on."""
        return replace(self, noise=Noise(), aircraft_altitude=AIRCRAFT_ALTITUDE)

    @property
    def separations(self) -> Array:
        """A state for each flight and body; NaN where the flight never drops the body."""
        return np.frombuffer(self.packed_separations).reshape(-1, len(self.bodies), STATE)

    @property
    def history(self) -> Array:
        """The states of the first flight that drops every body, which serves as the nominal."""
        return np.frombuffer(self.packed_history).reshape(-1, STATE)

    @cached_property
    def repeats(self) -> Integers:
        """1 for each flight and body whose state an earlier flight has too."""
        repeats = np.ones(self.separations.shape[:2], np.int64)
        for body, states in enumerate(self.separations.swapaxes(0, 1)):
            repeats[np.unique(states[:, :-1], axis=0, return_index=True)[1], body] = 0
        return repeats

    @cached_property
    def distinct(self) -> Integers:
        """For each body, how many of the flights count: a copy of another does not."""
        return (1 - self.repeats).sum(axis=0)

    def repeats_in(self, flight: int) -> Integers:
        """1 for each body that this flight of a campaign drops as an earlier one did, and that so
        adds no confidence. Falls from one state alone are independent draws, and all count."""
        own = self.repeats[flight] if flight < len(self.repeats) else 1
        return own * (self.distinct > 1)
