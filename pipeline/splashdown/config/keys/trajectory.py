"""The keys of a user's own trajectories, in the form that `schema.py` describes."""

# ruff: noqa: RUF009  (`key` returns a dataclass field)

from dataclasses import dataclass
from typing import Annotated, Literal

from splashdown.config.keys.kinds import Curve
from splashdown.config.keys.vehicle import DragConfig, FallConfig
from splashdown.model.ascent import MAX_COPIES
from splashdown.model.keys import ANY_CASE, Number, Text, Whole, key

FALL_NOISE = ("name", "air_", "density_sigma", "drag_sigma", "j2")
"""How the keys of `noise` start that act on a fall."""


@dataclass(kw_only=True)
class BodyConfig(FallConfig):
    name: Text = key("name in reports, zones and overrides")
    mass_kg: Number = key("of one, unless a row gives its spent mass", gt=0)
    count: Whole = key("how many leave together", 1, ge=1, le=MAX_COPIES)
    spent_drag: DragConfig = key("as it falls")
    event: Text | None = key("that marks its separation; null is its name", None)
    separation_s: Number | None = key("time from lift-off, where no event marks it", None, ge=0)
    position_sigma_m: Curve = key("added scatter, 1σ: one, or [along, across, up]", 0.0)
    velocity_sigma_m_s: Curve = key("the same; one flight alone needs it for an area", 0.0)


@dataclass(kw_only=True)
class TrajectoryConfig:
    name: Text = key("name in reports", "trajectory")
    files: Text | list[Text] = key("tables or OEMs: a path, a pattern with *, or a list of them")
    frame: Annotated[Literal["earth_fixed", "launch_inertial", "geodetic"], ANY_CASE] | None = key(
        "of a table: earth_fixed, launch_inertial or geodetic", None
    )
    columns: dict[Text, Text] = key("other headings, as in x: pos_X (m)", dict)
    epoch: Text | None = key("an OEM's lift-off in UTC, as 2027-01-15T12:00", None)
    site_latitude_deg: Number | None = key("the pad, to check the frame by", None, ge=-90, le=90)
    site_longitude_deg: Number | None = key("the same", None, ge=-180, le=360)
    zones: Text | None = key("GIS file or notices: where bodies may fall, and may not", None)
    bodies: list[BodyConfig] = key("what the flights drop")
