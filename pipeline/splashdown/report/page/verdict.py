"""Whether the ascent and what falls fit the zones, and which bodies have no hazard area."""

from collections.abc import Sequence
from typing import NamedTuple

from splashdown.geography.zones import Zone
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.overflight import Passage
from splashdown.report.tables.overflight import seconds
from splashdown.safety.completeness import OWN_SCATTER, SEPARATE_LEGS
from splashdown.safety.hazard import percent
from splashdown.safety.tails import CAVEAT

NAMED_CROSSINGS = 5
"""Most zones that the first line names. The table has them all."""


class Verdict(NamedTuple):
    is_good: bool
    text: str


def headline(jobs: Sequence[Drops]) -> Verdict | None:
    """The first line of a report that has zones."""
    found = [(job, each) for job in jobs if (each := verdict(job))]
    if len(jobs) == 1 or not found:
        return found[0][1] if found else None
    falls = [(job, _of_falls(job).is_good) for job, _ in found]
    if campaigns := [fits for job, fits in falls if job.flights]:
        claim, good = ("shown", sum(campaigns)) if any(campaigns) else ("NOT SHOWN", "any")
        count = f"{good} of the {len(campaigns)} campaigns with zones"
        text = f"The hazard areas are {claim} to fit the zones in {count}."
    else:
        count = f"{sum(fits for _, fits in falls)} of the {len(found)} jobs with zones"
        text = f"The nominal's own points lie where the zones allow in {count}."
    if warned := [job for job in jobs if not _of_trace(job).is_good]:
        shown = min(warned, key=lambda job: job.overflight is None)
        count = f"{len(warned)} of the {len(found)} jobs with zones"
        text = f"Overflight warning in {count}. {shown.label}: {_of_trace(shown).text} {text}"
    return Verdict(all(each.is_good for _, each in found), text)


def verdict(job: Drops) -> Verdict | None:
    """What the zones say of the impact point and of the falls. A fault of the former leads."""
    if not (job.result.zones or job.result.unchecked):
        return None
    trace, falls = _of_trace(job), _of_falls(job)
    texts = (falls.text, trace.text) if trace.is_good else (trace.text, falls.text)
    return Verdict(trace.is_good and falls.is_good, " ".join(texts).strip())


def _of_trace(job: Drops) -> Verdict:
    """Its text is empty if there is nothing to say."""
    if all(zone.allowed for zone in job.result.zones):
        return Verdict(True, "")
    if (over := job.overflight) is None:
        why = "the nominal is from a release that stored no impact point, so solve it again"
        if job.result.is_imported:
            why = "the trajectory has no history, but only some states"
        return Verdict(False, f"Overflight of the zones is NOT SHOWN: {why}.")
    crossed = sorted(over.crossings.items(), key=lambda each: not each[0].no_overflight)
    margin_km = job.result.nominal.trace_margin / 1e3
    faults = [
        f"passes only {job.in_words(each)}, whose margin is {margin_km:g} km"
        for each in over.too_near
    ]
    is_failed = bool(faults) or any(zone.no_overflight for zone, _ in crossed)
    faults = [_crossing(*each) for each in crossed[:NAMED_CROSSINGS]] + faults
    if unnamed := len(crossed[NAMED_CROSSINGS:]):
        faults.append(f"crosses {unnamed} more in the table “Overflight”")
    if faults:
        subject = "The ascent does NOT fit the zones: its" if is_failed else "The"
        return Verdict(False, f"{subject} instantaneous impact point {'; it '.join(faults)}.")
    nearest = min(over.clearances, key=lambda each: each.angle, default=None)
    text = f"The instantaneous impact point stays {job.in_words(nearest)}."
    if job.result.is_imported:  # which may be any part of the ascent
        nominal, times = job.result.nominal, job.result.nominal.iip_time.values
        if nearest and nominal.iip_latitude[-1].notnull() and nominal.time[-1] > times[-1] + 1:
            why = "where the trajectory's rows are too far apart"
            return Verdict(False, f"Overflight is NOT SHOWN after {times[-1]:g} s, {why}.")
        text = f"From {times[0]:g} to {times[-1]:g} s of the first flight, t{text[1:]}"
    return Verdict(True, text if nearest else "")


def _crossing(zone: Zone, passages: list[Passage]) -> str:
    dwell = sum(passage.dwell for passage in passages)
    enters, leaves = seconds(passages[0].enters, dwell), seconds(passages[-1].leaves, dwell)
    times = f" {len(passages)} times" * (len(passages) > 1)
    return f"CROSSES the {zone.kind} {zone.name}{times} from {enters} to {leaves} s"


def _of_falls(job: Drops) -> Verdict:
    """Whether the hazard areas fit the zones. Without a campaign, whether the nominal does."""
    result, areas = job.result, f"The {percent(job.containment)} hazard areas"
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
        if body.no_aircraft:
            reasons.setdefault(("aircraft area", body.no_aircraft), []).append(body.name)
    return [f"No {kind} for {_listed(names)}: {why}." for (kind, why), names in reasons.items()]


def _listed(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _incomplete(lacking: list[str]) -> str:
    needs = sorted(dict.fromkeys(lacking), key=(SEPARATE_LEGS, OWN_SCATTER).__contains__)
    has_preset = any(need.startswith("noise.") for need in needs)
    advice = " (noise=range sets those keys of noise)" * has_preset
    return f"a complete flight also needs {', '.join(needs)}{advice}"
