"""Where the spent stages fall, measured from the nominal splash-down point."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from shapely.geometry.base import BaseGeometry

from splashdown.geography.plane import unit_circle
from splashdown.geography.surface import Chart, Surface
from splashdown.model.arrays import Array, Integers
from splashdown.report.measures.statistics import Proportion

SIGMAS = 3.0
GAUSSIAN_CONTAINMENT = 1 - float(np.exp(-(SIGMAS**2) / 2))

FEWEST_FLIGHTS = 4
"""For cross-validation: one flight is left out, and three others span an ellipse."""

APPROACH = 200e3
"""The fall's heading is taken over its last so many metres, since its very end is vertical."""

RESOLUTION = 1e-3
"""Metres. The least semi-axis, so that equal or collinear points lie inside their ellipse."""


@dataclass(frozen=True)
class Ellipse:
    """The 3σ ellipse of points on a chart. `axes` holds the major and minor directions as rows."""

    centre: Array
    semi_axes: Array
    axes: Array

    @classmethod
    def fit(cls, points: Array) -> "Ellipse":
        variances, directions = np.linalg.eigh(np.cov(points.T))
        semi_axes = np.maximum(SIGMAS * np.sqrt(variances.clip(min=0)), RESOLUTION)
        return cls(points.mean(axis=0), semi_axes[::-1], directions.T[::-1])

    @property
    def tilt(self) -> float:
        """Degrees from downrange to the major axis, clockwise, within ±90."""
        return float((np.degrees(np.arctan2(*self.axes[0])) + 90) % 180 - 90)

    def reach(self, points: Array) -> Array:
        """0 at the centre and 1 on the outline."""
        return np.hypot(*((points - self.centre) @ self.axes.T / self.semi_axes).T)

    def outline(self) -> Array:
        return self.centre + (unit_circle() * self.semi_axes) @ self.axes


@dataclass(frozen=True)
class Footprint:
    """`miss` has each flight's (crossrange, downrange) in metres, or NaN without a splash-down."""

    chart: Chart
    miss: Array
    ellipse: Ellipse | None

    @classmethod
    def of(cls, chart: Chart, longitude: Array, latitude: Array) -> "Footprint":
        miss = chart.project(longitude, latitude)
        known = miss[np.isfinite(miss).all(axis=1)]
        return cls(chart, miss, Ellipse.fit(known) if len(known) > 1 else None)

    @property
    def crossrange(self) -> Array:
        return self.miss[:, 0]

    @property
    def downrange(self) -> Array:
        return self.miss[:, 1]

    @property
    def distance(self) -> Array:
        return np.hypot(*self.miss.T)

    @property
    def containment(self) -> Proportion:
        """Flights inside the ellipse. One without a splash-down point counts as outside."""
        if self.ellipse is None:
            return Proportion(0, 0)
        return Proportion(int(np.sum(self.ellipse.reach(self.miss) <= 1)), len(self.miss))

    @property
    def cross_validated(self) -> Proportion:
        """Flights inside the ellipse fitted to all the others, which is fair to a small sample.

        Of n flights, one at d σ from the mean is at D from the others', where
        D² = (n − 2) n² d² / ((n − 1) ((n − 1)² − n d²)), by the Sherman–Morrison formula.
        """
        if self.ellipse is None:
            return Proportion(0, 0)
        own = (SIGMAS * self.ellipse.reach(self.miss)) ** 2
        n = int(np.isfinite(own).sum())
        inside = (n - 2) * n**2 * own <= SIGMAS**2 * (n - 1) * ((n - 1) ** 2 - n * own)
        return Proportion(int(inside.sum()) if n >= FEWEST_FLIGHTS else 0, len(self.miss))

    def shown(self, limit: int) -> Integers:
        """At most `limit` rows that have a splash-down: the outermost tenth, then the first."""
        known = np.flatnonzero(np.isfinite(self.distance))
        if known.size <= limit or self.ellipse is None:
            return known
        outermost = known[np.argsort(-self.ellipse.reach(self.miss[known]))[: limit // 10]]
        return np.union1d(outermost, np.setdiff1d(known, outermost)[: limit - outermost.size])

    def area(self) -> BaseGeometry | None:
        """The ellipse in longitude and latitude, unless it is a line or outgrows a hemisphere."""
        if self.ellipse is None:
            return None
        major, minor = self.ellipse.semi_axes
        if minor <= RESOLUTION or major > self.chart.surface.quarter_way_round:
            return None
        return self.chart.area(self.ellipse.outline())


def arrival_chart(nominal: xr.Dataset) -> Chart:
    """Centred on the nominal splash-down, with y along the spent stage's arriving ground track."""
    surface = Surface.of(nominal)
    centre = float(nominal.splashdown_longitude), float(nominal.splashdown_latitude)
    track = Chart(surface, *centre).project(*ground_track(nominal).T)
    distance = np.hypot(*track.T)
    behind = track[distance >= min(APPROACH, distance.max())][-1]
    return Chart(surface, *centre, heading=float(np.degrees(np.arctan2(*-behind))))


def ground_track(nominal: xr.Dataset) -> Array:
    """The falling stage's (longitude, latitude) from the pad to the splash-down."""
    aboard = nominal.time.values <= float(nominal.burnout_time)
    ascent = np.column_stack([nominal.longitude.values, nominal.latitude.values])[aboard]
    fall = np.column_stack([nominal.fall_longitude.values, nominal.fall_latitude.values])
    return np.vstack([ascent, fall])
