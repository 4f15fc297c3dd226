"""Whether what falls fits the zones, and which bodies have no hazard area."""

from collections.abc import Sequence
from typing import NamedTuple

from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.earth import earth_of
from splashdown.safety.completeness import REAL_EARTH, UPPER_MOTORS
from splashdown.safety.hazard import percent
from splashdown.safety.tails import CAVEAT


class Verdict(NamedTuple):
    is_good: bool
    text: str


def headline(jobs: Sequence[Drops]) -> Verdict | None:
    """The first line of a report that has zones."""
    found = [(job, each) for job in jobs if (each := verdict(job))]
    if len(jobs) == 1 or not found:
        return found[0][1] if found else None
    campaigns = [each.is_good for job, each in found if job.flights]
    is_good = all(each.is_good for _, each in found)
    if not campaigns:
        count = f"{sum(each.is_good for _, each in found)} of the {len(found)} jobs with zones"
        return Verdict(is_good, f"The nominal's own points lie where the zones allow in {count}.")
    claim, good = ("shown", sum(campaigns)) if any(campaigns) else ("NOT SHOWN", "any")
    count = f"{good} of the {len(campaigns)} campaigns with zones"
    return Verdict(is_good, f"The hazard areas are {claim} to fit the zones in {count}.")


def verdict(job: Drops) -> Verdict | None:
    """Whether the hazard areas fit the zones. Without a campaign, whether the nominal does."""
    result, areas = job.result, f"The {percent(job.containment)} hazard areas"
    if not (result.zones or result.unchecked):
        return None
    unknown = [body.name for body in job.bodies if body.zones and not body.area] + job.unplaced
    astray = [
        f"in the nominal, {body.name} falls {job.in_words(clearance)}"
        for body in job.bodies
        if not body.area and (clearance := body.nominal_clearance) and clearance.angle < 0
    ]
    unchecked = ["some zones were not checked"] * bool(result.unchecked)
    if not job.flights:
        return _of_nominal(job, astray, unchecked)
    outside = [
        f"that of {body.name} reaches {job.in_words(clearance)}"
        for body in job.bodies
        if (clearance := body.area_clearance) and clearance.angle < 0
    ]
    no_area = [f"there is no area for {', '.join(unknown)}"] * bool(unknown)
    if not (faults := outside + no_area + astray + unchecked):
        return Verdict(True, f"{areas} fit the zones.")
    claim = "do NOT" if outside else "are NOT SHOWN to"
    return Verdict(False, f"{areas} {claim} fit the zones: {'; '.join(faults)}.")


def _of_nominal(job: Drops, astray: list[str], unchecked: list[str]) -> Verdict:
    where = f"lie where the zones allow (on {earth_of(job.result).phrase})"
    if faults := astray + [f"there is no point for {name}" for name in job.unplaced] + unchecked:
        claim = "do NOT" if astray else "are NOT SHOWN to"
        return Verdict(False, f"The nominal's own points {claim} {where}: {'; '.join(faults)}.")
    further = "Only a campaign shows whether their scatter does."
    return Verdict(True, f"The nominal's own points {where}. {further}")


def rare_areas(jobs: Sequence[Drops]) -> list[str]:
    """What must be said beside any polygon from subset simulation."""
    return [CAVEAT] if any(body.is_searched for job in jobs for body in job.bodies) else []


def missing_areas(job: Drops) -> list[str]:
    """One sentence on what the flight lacks, and one for each other reason."""
    reasons: dict[tuple[str, str], list[str]] = {}
    incomplete = _incomplete([each for body in job.bodies for each in body.lacks])
    for body in job.bodies:
        if body.lacks and job.flights:
            reasons.setdefault(("hazard area", incomplete), []).append(body.name)
    for body in job.bodies:
        if body.no_polygon:
            reasons.setdefault((body.kind, body.no_polygon), []).append(body.name)
    return [f"No {kind} for {_listed(names)}: {why}." for (kind, why), names in reasons.items()]


def _listed(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _incomplete(lacking: list[str]) -> str:
    needs = sorted(dict.fromkeys(lacking), key=UPPER_MOTORS.__eq__)
    has_preset = any(need not in (REAL_EARTH, UPPER_MOTORS) for need in needs)
    advice = " (noise=range sets those keys of noise)" * has_preset
    return f"a complete flight also needs {', '.join(needs)}{advice}"
