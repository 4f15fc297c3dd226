"""How a body that is dropped comes down: the break-up of its keys."""

from splashdown.config.keys.schema import FallConfig
from splashdown.config.keys.validate import BadKey
from splashdown.scenario import MAX_FRAGMENTS, BreakUp, Fragment

USUAL_BREAK_UP_KM = 78.0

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
        fragments = tuple(
            Fragment(f.ballistic_coefficient_kg_m2, f.speed_m_s) for f in body.fragments
        )
    if len(fragments) > MAX_FRAGMENTS:
        raise BadKey(f"{key}.fragments", f"has {len(fragments)}, and the limit is {MAX_FRAGMENTS}")
    return BreakUp(1e3 * (body.break_up_altitude_km or USUAL_BREAK_UP_KM), fragments)
