"""What a report holds, in the order in which an engineer asks for it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure

from splashdown.report.figures import distributions, histories, maps, sweeps
from splashdown.report.figures.hazard import MOST_BODIES, hazard_map
from splashdown.report.figures.style import colour, to_bytes
from splashdown.report.figures.tails import exceedances
from splashdown.report.figures.trade import trade, trade_points
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import runs_dry_by_design
from splashdown.report.page import answers
from splashdown.report.page.verdict import missing_areas, rare_areas, verdict
from splashdown.report.reading.sources import Result
from splashdown.report.tables import (
    bodies,
    causes,
    fall,
    guidance,
    heat,
    loads,
    nominal,
    orbit,
    tails,
)
from splashdown.report.tables.table import Table

DETAILED_JOBS = 6
"""Most jobs that get sentences and figures of their own. Tables have a row for every job."""
SAMPLED_FLIGHTS = 40
DRAWN_SETTINGS = 8

DRAFTS = (
    "hazard.geojson, hazard.kml and notices.txt hold these areas, as drafts. They cover a normal "
    "flight of a point mass. A licence also needs failure cases, casualty risk, and a final "
    "analysis with six degrees of freedom."
)

CHAINS = (
    "The campaign's flights are too few to show this containment. So chains of further flights set "
    "out from the furthest ones, toward each side of each body (subset simulation). They may miss "
    "a way to fall far that no plain flight hints at. They enter no other statistic on this page."
)

FULL_PAYLOAD = (
    "The nominal payload is the most that an undispersed flight can carry, so it leaves no "
    "propellant to spare. Each flight whose dispersions hurt more than they help then has a "
    "negative margin: it would run dry before the target orbit. A real mission carries less, and "
    "the table below says how much."
)


@dataclass(frozen=True)
class Picture:
    name: str
    description: str
    svg: bytes

    @classmethod
    def of(cls, name: str, description: str, figure: Figure) -> "Picture":
        return cls(name, description, to_bytes(figure, "svg"))


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence["str | Table | Picture | Section"]
    """Paragraphs, tables, figures, and sections that open on a click."""
    anchor: str = ""
    answers: list[tuple[str, str]] = field(default_factory=list)
    """A job's label and the answer for it."""


def sections(drops: list[Drops]) -> list[Section]:
    results, campaigns = (
        [job.result for job in drops],
        [job.flights for job in drops if job.flights],
    )
    if not results:
        return []
    areas = [area for job in drops for area in job.areas] if len(drops) <= DETAILED_JOBS else []
    atlas = Picture.of("footprint", "Map", maps.footprint_map(results, campaigns, areas))
    if not campaigns:
        return [_nominals(results, atlas), _bodies(drops), _provenance(results)]
    return [
        _orbit(campaigns),
        _fall(campaigns, atlas),
        _bodies(drops),
        *_tails(drops),
        _heat(campaigns),
        Section("What loads did the vehicle bear?", [loads.peaks(campaigns)], "loads"),
        _guidance(campaigns),
        _drivers(campaigns),
        _worst(campaigns),
        *_trade(campaigns),
        _nominals(results),
        _provenance(results),
    ]


def _answers(answer: Callable[[Flights], str], campaigns: list[Flights]) -> list[tuple[str, str]]:
    if len(campaigns) > DETAILED_JOBS:
        return []
    return [(flights.label if len(campaigns) > 1 else "", answer(flights)) for flights in campaigns]


def _orbit(campaigns: list[Flights]) -> Section:
    scored = [flights for flights in campaigns if flights.scored.any()]
    full = any(map(runs_dry_by_design, campaigns))
    parts: list[str | Table | Picture] = [
        *([FULL_PAYLOAD] if full else []),
        orbit.assured(campaigns),
    ]
    if scored:
        figure = distributions.margins(campaigns)
        parts.append(Picture.of("margin", "Histogram of the margin", figure))
    parts += [orbit.margin(campaigns), orbit.payload(campaigns), orbit.injection(campaigns)]
    title = "Does the payload reach orbit?"
    return Section(title, parts, "orbit", _answers(answers.orbit, campaigns))


def _fall(campaigns: list[Flights], atlas: Picture) -> Section:
    parts: list[str | Table | Picture] = [fall.zone_risk(campaigns), atlas]
    if len(campaigns) <= DETAILED_JOBS:
        parts.append(Picture.of("miss", "Scatter of the misses", maps.miss_scatter(campaigns)))
    if any(flights.flown > maps.DRAWN_FLIGHTS // len(campaigns) for flights in campaigns):
        parts.append(
            "The figures above show a sample of the flights that includes the outermost ones. "
            "Every number uses all of them."
        )
    if len(campaigns) > 1:
        figure = distributions.downrange_misses(campaigns)
        parts.append(Picture.of("downrange", "Histogram of the downrange miss", figure))
    parts += [fall.miss(campaigns), fall.containment(campaigns), fall.latitude(campaigns)]
    return Section("Where does the stage fall?", parts, "fall", _answers(answers.fall, campaigns))


def _bodies(drops: list[Drops]) -> Section:
    parts: list[str | Table | Picture] = [bodies.hazard_areas(drops), bodies.footprints(drops)]
    if len(drops) == 1:
        parts.append(Picture.of("hazard", "Map of each body's fall", hazard_map(drops[0])))
    else:
        parts.append("The report of one job has a map of each body, with its area and its zones.")
    parts.append(bodies.impacts(drops))
    if any(job.areas for job in drops):
        parts.append(DRAFTS)
    found = [
        (job.label if len(drops) > 1 else "", text)
        for job in (drops if len(drops) <= DETAILED_JOBS else [])
        for text in [*(each.text for each in [verdict(job)] if each), *missing_areas(job)]
    ]
    title = "Where does everything fall, and what is to be kept clear?"
    return Section(title, parts, "hazard", found)


def _tails(drops: list[Drops]) -> list[Section]:
    searched = [job for job in drops if any(body.tails for body in job.bodies)]
    if not searched:
        return []
    parts: list[str | Table | Picture] = [CHAINS, tails.uncertainty(searched)]
    if len(drops) == 1:
        figure = exceedances([body for body in drops[0].bodies if body.tails][:MOST_BODIES])
        parts.append(Picture.of("exceedance", "Probability of passing each distance", figure))
    else:
        parts.append("The report of one job plots the probability of passing each distance.")
    parts.append(tails.extremes(searched))
    found = [("", text) for text in rare_areas(drops)]
    return [Section("How far out do the rare flights fall?", parts, "rare", found)]


def _heat(campaigns: list[Flights]) -> Section:
    parts: list[Table | Picture] = [heat.heat_flux(campaigns)]
    if any(np.isfinite(flights["peak_heat_flux"]).any() for flights in campaigns):
        figure = distributions.heat_fluxes(campaigns)
        parts.insert(0, Picture.of("heat-flux", "Histogram of the peak", figure))
    title = "Was the heat-flux limit kept?"
    return Section(title, parts, "heat", _answers(answers.heat, campaigns))


def _guidance(campaigns: list[Flights]) -> Section:
    parts: list[Table | Picture | Section] = [
        guidance.guidance(campaigns),
        guidance.solve_time(campaigns),
    ]
    for number, flights in enumerate(campaigns[:DETAILED_JOBS]):
        sample = flights.histories(list(histories.QUANTITIES), SAMPLED_FLIGHTS)
        if sample is not None:
            figure = histories.flown(flights.nominal, sample, colour(number))
            picture = Picture.of(f"flights-{number + 1}", "Histories of the guided burn", figure)
            parts.append(
                picture
                if len(campaigns) == 1
                else Section(f"Histories: {flights.label}", [picture])
            )
    title = "Did the guidance stay healthy and within its cycle?"
    return Section(title, parts, "guidance", _answers(answers.guidance, campaigns))


def _drivers(campaigns: list[Flights]) -> Section:
    title = "Which dispersion drives the spread?"
    return Section(
        title, [causes.drivers(campaigns)], "drivers", _answers(answers.drivers, campaigns)
    )


def _worst(campaigns: list[Flights]) -> Section:
    table = causes.worst(campaigns)
    folded = Section(f"{len(table.rows)} flights, with the command that replays each", [table])
    return Section("Which flights were worst?", [folded if len(campaigns) > 2 else table], "worst")


def _trade(campaigns: list[Flights]) -> list[Section]:
    points = trade_points(campaigns, lambda flights: flights.footprint.downrange / 1e3)
    if sum(point.drawable for point in points) < 2:
        return []
    mass = "payload" + " plus margin" * any(flights.has_fixed_payload for flights in campaigns)
    figure = trade(points, "Footprint: σ of the downrange miss (km)", mass)
    picture = Picture.of("trade", "Payload against footprint", figure)
    return [Section("What does a smaller footprint cost?", [picture], "trade")]


def _nominals(results: list[Result], *pictures: Picture) -> Section:
    parts: list[str | Table | Picture | Section] = [nominal.ascents(results)]
    keys = sweeps.nominal_keys(results)
    if any(result.campaign_file for result in results):  # their trade compares the algorithms
        keys = [key for key in keys if not key.startswith("algorithm.")]
    for number, key in enumerate(keys[:DRAWN_SETTINGS], start=1):
        figure = sweeps.payload_curves(results, key)
        parts.append(Picture.of(f"sweep-{number}", f"Payload against {key}", figure))
    distinct: dict[bytes, Result] = {}
    for result in results:
        distinct.setdefault(result.nominal.position.values.tobytes(), result)
    for number, result in enumerate(list(distinct.values())[:DETAILED_JOBS], start=1):
        figure = histories.ascent(result.nominal)
        details: list[Table | Picture] = [
            nominal.events(result.nominal),
            Picture.of(f"nominal-{number}", "Trajectory, steering, loads and convergence", figure),
        ]
        parts += (
            details
            if len(distinct) == 1
            else [Section(f"Events and figures: {result.label}", details)]
        )
    if len(distinct) > DETAILED_JOBS:
        parts.append("For another job's events and figures, run splashdown report on its folder.")
    parts += [*pictures, nominal.verification(results)]
    return Section("The nominal ascent", parts, "nominal")


def _provenance(results: list[Result]) -> Section:
    versions = dict.fromkeys(_versions(result.versions) for result in results)
    shared = Section("The resolved config", [nominal.shared_settings(results)])
    parts: list[str | Table | Section] = [nominal.settings(results), shared, *versions]
    return Section("Settings and versions", parts, "settings")


def _versions(stored: str) -> str:
    try:
        return ", ".join(f"{name} {version}" for name, version in json.loads(stored).items())
    except (AttributeError, TypeError, ValueError):
        return str(stored)
