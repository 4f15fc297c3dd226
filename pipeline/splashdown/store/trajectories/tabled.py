"""The flights in a table of any length, read a block of rows at a time."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.store.tables.columns import Column
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.header import HEADER_LINES, Place, Table, find_table
from splashdown.store.tables.table import cells_of, headings_of, read_rows, rows_among
from splashdown.store.trajectories import headings
from splashdown.store.trajectories.track import Event, FrameName, Track, from_geodetic, to_inertial
from splashdown.text.reading import read_lines

BLOCK_CELLS = 200_000
"""The most in memory as text. Within one block, the rows of several runs may be mixed."""
MAX_ROWS = 1_000_000
"""Of one flight."""

Block = dict[int, list[str]]
"""The cells of some lines, by their number."""


@dataclass
class _Run:
    blocks: list[Array] = field(default_factory=list)
    """Rows of the line's number, the time and the state, in SI."""
    events: dict[int, tuple[str, float]] = field(default_factory=dict)
    """By line: the name, and the mass that is dropped. Either may be absent."""


def tracks_in_table(
    path: Path, frame: FrameName, columns: Mapping[str, Column], earth: Earth
) -> Iterator[Track]:
    with naming(str(path)), closing(read_lines(path)) as lines:
        head = list(islice(lines, HEADER_LINES + 10))
        table, places = _located(head, frame, columns)
        source = f"{frame}, from {', '.join(map(_described, places))}"
        headings.check_frame_words([place.heading for place in places], frame)
        for label, run in _runs(table, places, columns, chain(head[table.end :], lines)):
            name = f"{path}, run {label}" if label else str(path)
            yield _track(run, frame, earth)._replace(name=name, source=source)


def _located(
    head: list[str], frame: FrameName, columns: Mapping[str, Column]
) -> tuple[Table, list[Place]]:
    state = headings.GEODETIC if frame == "geodetic" else headings.CARTESIAN
    groups = [[columns[each.name]] for each in (headings.TIME, *state)]
    groups[-1] += [columns[headings.UP.name]] * (frame == "geodetic")
    example = ", ".join(each.example for each in (headings.TIME, *state))
    table = find_table(head, *groups, example=f"{example}; trajectory.columns maps other names")
    places = [next(filter(None, map(table.locate, group))) for group in groups]
    if len({place.position for place in places}) < len(places):
        raise BadTable(f"one heading gives two of {headings_of(places)}; see trajectory.columns")
    if places[-1].column.name == headings.UP.name:
        places[-1] = places[-1]._replace(factor=-places[-1].factor)
    return table, places


def _described(place: Place) -> str:
    units = place.column.units
    unit = next(names for names in units if units[names] == abs(place.factor)).split()[0]
    return f"{place.heading!r} as {place.column.name} in {unit}"


def _runs(
    table: Table, places: list[Place], columns: Mapping[str, Column], lines: Iterable[str]
) -> Iterator[tuple[str, _Run]]:
    label, event = (table.places(columns[each.name])[:1] for each in (headings.RUN, headings.EVENT))
    mass, rows = table.locate(columns[headings.MASS.name]), rows_among(table, lines)
    open_runs, done = dict[str, _Run](), set[str]()
    size = BLOCK_CELLS // len(table.headings) + 1
    while block := {n: cells_of(table, n, text) for n, text in islice(rows, size)}:
        values, by_run = _numbers(table, block, places), dict[str, list[int]]()
        for row, (line, cells) in enumerate(block.items()):
            name = cells[label[0].position] if label else ""
            if name in done or (label and not name):
                fault = f"run {name} starts again; keep its rows together"
                raise BadTable(fault if name else "the run is empty", line)
            by_run.setdefault(name, []).append(row)
            run = open_runs.get(name) or open_runs.setdefault(name, _Run())
            text = cells[event[0].position] if event else ""
            if mass and cells[mass.position]:
                run.events[line] = text, read_rows(table, {line: cells}, [mass])[0][1]
            elif text:
                run.events[line] = text, np.nan
        for name, own in by_run.items():
            open_runs[name].blocks.append(values[own])
            if sum(map(len, open_runs[name].blocks)) > MAX_ROWS:
                raise BadTable(f"a flight has more than the limit of {MAX_ROWS:,} rows", line)
        for name in [name for name in open_runs if name not in by_run]:
            done.add(name)
            yield name, open_runs.pop(name)
    if not (open_runs or done):
        raise BadTable("there are no rows under the header")
    yield from open_runs.items()


def _numbers(table: Table, block: Block, places: list[Place]) -> Array:
    """As `read_rows`, which is thirty times as slow on the plain numbers that programs write."""
    factors = np.array([place.factor for place in places])
    if table.delimiter != ";":  # where a point may part thousands
        with suppress(ValueError):
            texts = map(itemgetter(*(place.position for place in places)), block.values())
            if np.all(np.abs(values := np.array(list(texts), float)) < 1e30):
                return np.column_stack([list(block), values * factors])
    positive = [place._replace(factor=abs(place.factor)) for place in places]
    return np.array(read_rows(table, block, positive)) * np.r_[1, np.sign(factors)]


def _track(run: _Run, frame: FrameName, earth: Earth) -> Track:
    rows = np.vstack(run.blocks)
    steps, named = np.diff(rows[:, 1]), sum(bool(name) for name, _ in run.events.values())
    is_history = len(rows) > max(named, 1)
    if is_history and (steps < 0).any() and (steps > 0).any():
        line = int(rows[1 + np.argmax(steps < 0), 0])
        raise BadTable("the time is out of order; several flights need a column 'run'", line)
    rows = rows[np.argsort(rows[:, 1], kind="stable")]
    lines, times, states = rows[:, 0], rows[:, 1], rows[:, 2:]
    if frame == "geodetic":
        if (beyond := np.abs(states[:, 0]) > np.pi / 2).any():
            fault = "the latitude is beyond a pole; check its unit, and that it is no longitude"
            raise BadTable(fault, int(lines[beyond.argmax()]))
        if not is_history and _may_be_radians(states[:, :2]):
            raise BadTable(
                "its angles are so small that they may be radians; give a history", int(lines[0])
            )
        states = from_geodetic(earth, states)
    rows_of_events = np.flatnonzero(np.isin(lines, list(run.events))).tolist()
    events = [Event(row, *run.events[int(lines[row])]) for row in rows_of_events]
    if frame == "launch_inertial":
        return Track(times, states, events, was_inertial=True)
    return Track(times, to_inertial(earth, times, states), events)


def _may_be_radians(angles: Array) -> bool:
    """Read as degrees, any place in radians is in the Gulf of Guinea."""
    return bool(np.all(angles) and np.all(np.degrees(np.abs(angles)) < [np.pi / 2, 2 * np.pi]))
