"""One body's impacts in many flights, as places on a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from splashdown.model.arrays import Array, join_padded, padded
from splashdown.model.impacts import Impacts


@dataclass(frozen=True, eq=False)
class Scatter:
    """A row for each flight. Places are (longitude, latitude) in degrees, or NaN if unknown.

    A known place counts whatever became of its flight. An unknown one is outside any area.
    """

    whole: Array
    time: Array
    """Where and when the body falls if it stays whole."""
    outline: Array
    """The corners round all its debris, padded with NaN."""
    first_time: Array
    last_time: Array

    @classmethod
    def of(cls, impacts: Impacts, body: int) -> "Scatter":
        """`impacts` are of many flights, and `body` is a row of each."""

        def own(values: Array) -> Array:
            """Flights that all ended in an error have no rows and no corners."""
            least = body + 1, 1
            return padded(values, tuple(map(max, values.shape[1:], least)))[:, body]

        def places(longitude: Array, latitude: Array) -> Array:
            return np.degrees(np.stack([own(longitude), own(latitude)], axis=-1))

        return cls(
            places(impacts.impact_longitude, impacts.impact_latitude),
            own(impacts.impact_time),
            places(impacts.debris_longitude, impacts.debris_latitude),
            own(impacts.debris_first_time),
            own(impacts.debris_last_time),
        )

    def __getitem__(self, flights: Any) -> "Scatter":
        return Scatter(*(values[flights] for values in vars(self).values()))

    def followed_by(self, other: "Scatter") -> "Scatter":
        return Scatter(
            *map(join_padded, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def corners(self) -> Array:
        """Every known place, of all the flights."""
        places = np.vstack([self.whole, self.outline.reshape(-1, 2)])
        return places[np.isfinite(places).all(axis=1)]

    @property
    def is_still(self) -> bool:
        """Whether there are several flights, and it falls on the very same point in all."""
        return len(self.whole) > 1 and bool(np.all(self.whole == self.whole[0]))
