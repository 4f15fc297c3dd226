"""What a report holds, in the order in which an engineer asks for it."""

import json
from collections.abc import Iterable, Iterator

import numpy as np

from splashdown.model.run import READING
from splashdown.report.figures import distributions, histories, maps, sweeps
from splashdown.report.figures.hazard import MOST_BODIES, hazard_map
from splashdown.report.figures.style import colour
from splashdown.report.figures.tails import exceedances
from splashdown.report.figures.trace import trace_map
from splashdown.report.figures.trade import trade, trade_points
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import runs_dry_by_design
from splashdown.report.page import answers
from splashdown.report.page.html import Part, Section
from splashdown.report.page.pictures import Picture
from splashdown.report.page.verdict import missing_areas, rare_areas, verdict
from splashdown.report.reading.sources import Result
from splashdown.report.tables import (
    bodies,
    causes,
    fall,
    guidance,
    loads,
    nominal,
    orbit,
    overflight,
    pairs,
    tails,
)

DETAILED_JOBS = 6
"""Most jobs that get sentences and figures of their own. Tables have a row for every job."""
SAMPLED_FLIGHTS = 40
DRAWN_SETTINGS = 8

TITLES = {
    "orbit": "Does the payload reach orbit?",
    "fall": "Where does the stage fall?",
    "hazard": "Where does everything fall, and what is to be kept clear?",
    "rare": "How far out do the rare flights fall?",
    "overflight": "What does the instantaneous impact point pass over?",
    "heat": "Was the heat-flux limit kept?",
    "loads": "What loads did the vehicle bear?",
    "guidance": "Did the guidance stay healthy and within its cycle?",
    "drivers": "Which dispersion drives the spread?",
    "worst": "Which flights were worst?",
    "paired": "How do the jobs differ on the same draws?",
    "trade": "What does a smaller footprint cost?",
    "nominal": "The nominal ascent",
    "read": "What was read from the trajectories",
    "settings": "Settings and versions",
}
"""The sections' titles, by their anchors."""

DRAFTS = (
    "hazard.geojson, hazard.kml and notices.txt hold these areas, as drafts. They cover a normal "
    "flight. A licence also needs failure cases, casualty risk, and your own vehicle's data in a "
    "flight with six degrees of freedom (noise.rigid_body, or your own trajectory)."
)

CHAINS = (
    "The campaign's flights are too few to show this containment. So chains of further flights set "
    "out from the furthest ones, toward each side of each body (subset simulation). They may miss "
    "a way to fall far that no plain flight hints at. They enter no other statistic on this page."
)

IMPACT_POINT = (
    "The instantaneous impact point is where the vehicle would fall, in a vacuum, if its thrust "
    "stopped at that moment. This is the nominal ascent's, with no dispersion, drag or break-up."
)

FULL_PAYLOAD = (
    "The nominal payload is the most that an undispersed flight can carry, so it leaves no "
    "propellant to spare. Each flight whose dispersions hurt more than they help then has a "
    "negative margin: it would run dry before the target orbit. A real mission carries less, and "
    "the table below says how much."
)


def sections(drops: list[Drops]) -> list[Section]:
    """The sections that have something to show."""
    if not drops:
        return []
    results, ours = [job.result for job in drops], own_campaigns(drops)
    ascents = [result for result in results if not result.is_imported]
    campaigns = [job.flights for job in drops if job.flights]
    areas = [area for job in drops for area in job.areas] if len(drops) <= DETAILED_JOBS else []
    atlas = Picture("footprint", "Map", maps.footprint_map, results, campaigns, areas)
    parts: dict[str, Iterable[Part]]
    if ours:
        parts = {
            "orbit": _orbit(ours),
            "fall": _fall(ours, atlas),
            "hazard": _bodies(drops),
            "rare": _tails(drops),
            "overflight": _overflight(drops),
            "heat": _heat(ours),
            "loads": [loads.peaks(ours)],
            "guidance": _guidance(ours),
            "drivers": [causes.drivers(ours)],
            "worst": [_worst(ours)],
            "paired": [table] if (table := pairs.paired(ours)).rows else [],
            "trade": _trade(ours),
            "nominal": _nominals(ascents),
        }
    else:
        parts = {
            "nominal": _nominals(ascents, atlas) if ascents else [],
            "hazard": [*_bodies(drops), *[atlas] * (not ascents)],
            "rare": _tails(drops),
            "overflight": _overflight(drops),
        }
    parts["read"] = [line for each in results if each.is_imported for line in _reading(each)]
    parts["settings"] = _provenance(results)
    return [
        Section(TITLES[anchor], shown, anchor, [*_answers(anchor, drops)])
        for anchor in parts
        if (shown := list(parts[anchor]))
    ]


def own_campaigns(drops: list[Drops]) -> list[Flights]:
    """Those that flew a vehicle, and so have a payload, loads and guidance."""
    return [job.flights for job in drops if job.flights and not job.result.is_imported]


def _reading(result: Result) -> list[str]:
    return json.loads(result.inputs[READING])["lines"]


def _answers(anchor: str, drops: list[Drops]) -> Iterator[tuple[str, str]]:
    campaigns = own_campaigns(drops)
    if anchor in answers.BY_SECTION and len(campaigns) <= DETAILED_JOBS:
        for flights in campaigns:
            yield flights.label if len(campaigns) > 1 else "", answers.BY_SECTION[anchor](flights)
    elif anchor == "hazard" and len(drops) <= DETAILED_JOBS:
        for job in drops:
            fit = [found.text] if (found := verdict(job)) else []
            yield from ((job.label if len(drops) > 1 else "", x) for x in fit + missing_areas(job))
    elif anchor == "rare":
        yield from (("", text) for text in rare_areas(drops))


def _orbit(campaigns: list[Flights]) -> Iterator[Part]:
    if any(map(runs_dry_by_design, campaigns)):
        yield FULL_PAYLOAD
    yield orbit.assured(campaigns)
    if any(flights.scored.any() for flights in campaigns):
        yield Picture("margin", "Histogram of the margin", distributions.margins, campaigns)
    yield from (orbit.margin(campaigns), orbit.payload(campaigns), orbit.injection(campaigns))


def _fall(campaigns: list[Flights], atlas: Picture) -> Iterator[Part]:
    yield from (fall.zone_risk(campaigns), atlas)
    if len(campaigns) <= DETAILED_JOBS:
        yield Picture("miss", "Scatter of the misses", maps.miss_scatter, campaigns)
    if any(flights.flown > maps.DRAWN_FLIGHTS // len(campaigns) for flights in campaigns):
        yield (
            "The figures above show a sample of the flights that includes the outermost ones. "
            "Every number uses all of them."
        )
    if len(campaigns) > 1:
        title = "Histogram of the downrange miss"
        yield Picture("downrange", title, distributions.downrange_misses, campaigns)
    yield from (fall.miss(campaigns), fall.containment(campaigns), fall.latitude(campaigns))


def _bodies(drops: list[Drops]) -> Iterator[Part]:
    yield from (bodies.hazard_areas(drops), bodies.aircraft_areas(drops), bodies.footprints(drops))
    if len(drops) == 1:
        yield Picture("hazard", "Map of each body's fall", hazard_map, drops[0])
    else:
        yield "The report of one job has a map of each body, with its area and its zones."
    yield bodies.impacts(drops)
    if any(job.areas for job in drops):
        yield DRAFTS


def _tails(drops: list[Drops]) -> Iterator[Part]:
    if not (searched := [body for job in drops for body in job.bodies if body.tails]):
        return
    yield from (CHAINS, tails.uncertainty(drops))
    if len(drops) == 1:
        title = "Probability of passing each distance"
        yield Picture("exceedance", title, exceedances, searched[:MOST_BODIES])
    else:
        yield "The report of one job plots the probability of passing each distance."
    yield tails.extremes(drops)


def _overflight(drops: list[Drops]) -> Iterator[Part]:
    if not (jobs := [job.overflight for job in drops if job.overflight]):
        return
    yield IMPACT_POINT
    distinct = list({job.trace.rows.tobytes(): job for job in jobs}.values())
    yield Picture("overflight", "Map of the impact point", trace_map, distinct[:DETAILED_JOBS])
    if len(distinct) > DETAILED_JOBS:
        yield "For another job's trace, run splashdown report on its folder."
    table, stretches = overflight.overflight(jobs), overflight.stretches(jobs)
    if not table.rows:
        yield "It passes over no zone, and over no land that the coastlines show."
    else:
        yield Section("Each job's land and zones", [table]) if len(jobs) > 2 else table
    if stretches.rows:
        yield Section(f"Each of the {len(stretches.rows)} stretches of land", [stretches])


def _heat(campaigns: list[Flights]) -> Iterator[Part]:
    if any(np.isfinite(flights["peak_heat_flux"]).any() for flights in campaigns):
        yield Picture("heat-flux", "Histogram of the peak", distributions.heat_fluxes, campaigns)
    yield loads.heat_flux(campaigns)


def _guidance(campaigns: list[Flights]) -> Iterator[Part]:
    yield from (guidance.guidance(campaigns), guidance.solve_time(campaigns))
    for number, each in enumerate(campaigns[:DETAILED_JOBS]):
        sample = each.histories([*histories.QUANTITIES, "start_time"], SAMPLED_FLIGHTS)
        if sample is not None:
            drawn = histories.flown, each.nominal, sample, colour(number)
            picture = Picture(f"flights-{number + 1}", "Histories of the flights", *drawn)
            yield picture if len(campaigns) == 1 else Section(f"Histories: {each.label}", [picture])


def _worst(campaigns: list[Flights]) -> Part:
    table = causes.worst(campaigns)
    folded = Section(f"{len(table.rows)} flights, with the command that replays each", [table])
    return folded if len(campaigns) > 2 else table


def _trade(campaigns: list[Flights]) -> Iterator[Part]:
    points = trade_points(campaigns, lambda flights: flights.footprint.downrange / 1e3)
    if sum(point.drawable for point in points) > 1:
        mass = "payload" + " plus margin" * any(flights.has_fixed_payload for flights in campaigns)
        miss = "Footprint: σ of the downrange miss (km)"
        yield Picture("trade", "Payload against footprint", trade, points, miss, mass)


def _nominals(results: list[Result], *pictures: Picture) -> Iterator[Part]:
    yield nominal.ascents(results)
    keys = sweeps.nominal_keys(results)
    if any(result.campaign_file for result in results):  # their trade compares the algorithms
        keys = [key for key in keys if not key.startswith("algorithm.")]
    for number, key in enumerate(keys[:DRAWN_SETTINGS], start=1):
        title = f"Payload against {key}"
        yield Picture(f"sweep-{number}", title, sweeps.payload_curves, results, key)
    distinct: dict[bytes, Result] = {}
    for result in results:
        distinct.setdefault(result.nominal.position.values.tobytes(), result)
    for number, result in enumerate(list(distinct.values())[:DETAILED_JOBS], start=1):
        title = "Trajectory, steering, loads and convergence"
        picture = Picture(f"nominal-{number}", title, histories.ascent, result.nominal)
        details: list[Part] = [nominal.events(result.nominal), picture]
        folded = Section(f"Events and figures: {result.label}", details)
        yield from details if len(distinct) == 1 else [folded]
    if len(distinct) > DETAILED_JOBS:
        yield "For another job's events and figures, run splashdown report on its folder."
    yield from pictures
    yield nominal.verification(results)


def _provenance(results: list[Result]) -> Iterator[Part]:
    yield nominal.settings(results)
    yield Section("The resolved config", [nominal.shared_settings(results)])
    yield from dict.fromkeys(_versions(result.versions) for result in results)


def _versions(stored: str) -> str:
    try:
        return ", ".join(f"{name} {version}" for name, version in json.loads(stored).items())
    except (AttributeError, TypeError, ValueError):
        return str(stored)
