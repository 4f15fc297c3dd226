"""How a body that is dropped comes down: its break-up, and a fairing's drag."""

from splashdown.config.building.units import in_si
from splashdown.config.keys.validate import BadKey
from splashdown.config.keys.vehicle import FallConfig, JettisonConfig, VehicleConfig
from splashdown.model.ascent import MAX_FRAGMENTS, BreakUp, Drag, Fragment

USUAL_BREAK_UP_KM = 78.0

FAIRING_LENGTH = 3.0
"""A fairing's assumed length, in diameters of the vehicle."""

ILLUSTRATIVE = tuple(
    Fragment(ballistic_coefficient, speed)
    for ballistic_coefficient, speed in (
        (30.0, 20.0),
        (45.0, 20.0),
        (65.0, 15.0),
        (100.0, 15.0),
        (140.0, 10.0),
        (210.0, 10.0),
        (310.0, 10.0),
        (460.0, 5.0),
        (680.0, 5.0),
        (1000.0, 5.0),
    )
)
"""Invented round numbers, from panels to a nozzle's throat: no analysis of what survives.
Results store only the word, so these never change."""


def build_break_up(body: FallConfig, key: str) -> BreakUp | None:
    if not body.fragments:
        if body.break_up_altitude_km is not None:
            raise BadKey(
                f"{key}.break_up_altitude_km", "needs fragments: list some, or illustrative"
            )
        return None
    fragments = ILLUSTRATIVE
    if isinstance(body.fragments, list):
        fragments = tuple(in_si(Fragment, each) for each in body.fragments)
    if len(fragments) > MAX_FRAGMENTS:
        raise BadKey(f"{key}.fragments", f"has {len(fragments)}, and the limit is {MAX_FRAGMENTS}")
    return BreakUp(1e3 * (body.break_up_altitude_km or USUAL_BREAK_UP_KM), fragments)


def estimated_drag(jettison: JettisonConfig, vehicle: VehicleConfig) -> Drag | None:
    """The drag of a fairing that states none: a tumbling cylinder's, at a coefficient of 1.

    Its mean cross-section is a quarter of its surface (Cauchy). Its parts share that by their mass.
    """
    parts = [each for stage in vehicle.stages for each in _fairing_parts(stage.jettisons)]
    if jettison.spent_drag is not None or not any(part is jettison for part in parts):
        return None
    area = (FAIRING_LENGTH + 0.5) * vehicle.drag.area_m2
    return Drag(area * jettison.mass_kg / sum(part.mass_kg for part in parts), (0.0,), (1.0,))


def _fairing_parts(jettisons: list[JettisonConfig]) -> list[JettisonConfig]:
    """The jettisons that leave when the payload is exposed, or have "fairing" in their name."""
    times = [each.after_ignition_s for each in jettisons if each.exposes_payload]
    return [j for j in jettisons if j.after_ignition_s in times or "fairing" in j.name.lower()]
