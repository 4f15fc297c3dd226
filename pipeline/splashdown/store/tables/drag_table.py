"""Drag against Mach number, as aerodynamic codes and flight simulators export it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise, product
from math import inf
from statistics import fmean

from splashdown.errors import InputError
from splashdown.model.ascent import Floats
from splashdown.store.tables.header import Column, Header, NoHeader, Place, bare_header, find_header
from splashdown.store.tables.table import (
    Row,
    first_out_of_order,
    forwards,
    headings_of,
    rising_columns,
    rows_under,
)

_FASTEST_ENTRY = 40.0
"""The Mach number of a body that falls from the Moon's distance, and a little more."""
_INFINITE_MACH = 100.0
"""A row beyond this stands for "and so on"."""
_SAME_COEFFICIENT = 1.05
"""The largest ratio between two samples at one Mach number."""
_DENSE = 0.005
"""With the next row this near, a Mach number repeats because it was rounded."""
_LARGEST_BARE = 10.0
"""A larger number, with no heading to call it a drag coefficient, is something else."""
_JUMP = 10.0
"""No shape's coefficient changes by this factor from one row to the next."""
_MOST_ANGLES = 50
"""With more, the angle of attack is a flight's history, and no axis of the table."""


def _coefficient(name: str, words: str, states: str = "") -> Column:
    pairs = product(words.split(), states.split() or [""])
    spellings = [joined for word, state in pairs for joined in (word + state, state + word)]
    return Column(name, tuple(spellings), {"": 1.0}, at_least=0)


_DRAG, _AXIAL = "cd dragcoefficient coefficient cx cw", "ca axialforcecoefficient"
_MACH = Column("mach", ("mach", "machnumber", "machno", "m", "ma"), {"": 1.0}, at_least=0)
_PLAIN = _coefficient("cd", _DRAG)
_OTHER = _coefficient("cd", "cd0 dragcoeff dragcoefficientcd coefficientofdrag")
_ON, _OFF = _coefficient("cd", _DRAG, "poweron on"), _coefficient("cd", _DRAG, "poweroff off")
_PLAIN_AXIAL = _coefficient("ca", f"{_AXIAL} axialdragcoefficient")
_AXIAL_ON, _AXIAL_OFF = (
    _coefficient("ca", _AXIAL, "poweron"),
    _coefficient("ca", _AXIAL, "poweroff"),
)
_CHOICES = {
    True: (_PLAIN, _ON, _OFF, _OTHER, _PLAIN_AXIAL, _AXIAL_ON, _AXIAL_OFF),
    False: (_PLAIN, _OFF, _ON, _OTHER, _PLAIN_AXIAL, _AXIAL_OFF, _AXIAL_ON),
}
"""The best first, under power and not. At no angle of attack, the axial force is the drag."""
_ANGLE = Column(
    "angle of attack",
    ("alpha", "α", "aoa", "angleofattack", "angleofattackalpha"),
    dict.fromkeys(("", "deg", "degrees", "rad"), 1.0),  # only its zero matters
    required=False,
)


@dataclass(frozen=True)
class DragTable:
    mach: Floats
    coefficient: Floats
    source: str
    """The headings that were read."""
    notes: tuple[str, ...]
    """What was repaired or assumed."""


@lru_cache(maxsize=16)  # each job of a sweep asks again
def read_drag_table(name: str, text: str, is_powered: bool) -> DragTable:
    lines, notes = text.split("\n"), list[str]()
    header = _header(name, lines)
    places, rows = rows_under(name, lines, header, _places(name, header, is_powered, notes))
    if len(places) > 2:
        rows = _at_no_angle(name, rows, notes)
    if is_bare := header.lines == header.start:
        _check_bare(name, rows)
        notes.append("it has no header, so its columns are taken as Mach number and C_D")
    rows = _merged(_sorted(_speeding_up(forwards(rows), notes), notes), notes)
    mach, coefficient = rising_columns(name, rows, "mach")
    mach, coefficient = _within_reach(name, mach, coefficient, notes)
    notes += _jumps(rows)
    source = "two bare columns" if is_bare else headings_of(places[:2])
    return DragTable(mach, coefficient, source, tuple(f"{name}: {note}" for note in notes))


def _header(name: str, lines: list[str]) -> Header:
    """Neither column has a unit to guess, so RocketPy's bare pairs can be read."""
    try:
        return find_header(name, lines, [[_MACH], _CHOICES[True]])
    except NoHeader:
        if header := bare_header(lines, ["mach", "cd"]):
            return header
        raise


def _check_bare(name: str, rows: list[Row]) -> None:
    for line, (_, value) in rows:
        if value > _LARGEST_BARE:
            raise InputError(
                f"{name}, line {line}: {value:g} is too large for a drag coefficient; "
                "if it is one, add the header: mach, cd"
            )


def _places(name: str, header: Header, is_powered: bool, notes: list[str]) -> list[Place]:
    choices = _CHOICES[is_powered]
    found = [column for column in choices if header.has(column)]
    # If none is clear, `locate` refuses the first that a heading names.
    coefficient = next(filter(None, (header.locate(name, c) for c in found or choices)))
    if found[0] is not _PLAIN:
        notes.append(f"{coefficient.heading!r} is taken as the drag coefficient")
    elif choices[1] in found and (fitting := header.locate(name, choices[1])):
        notes.append(f"{coefficient.heading!r} is read; delete it to read {fitting.heading!r}")
    angle = header.locate(name, _ANGLE) if header.has(_ANGLE) else None
    return list(filter(None, (header.locate(name, _MACH), coefficient, angle)))


def _at_no_angle(name: str, rows: list[Row], notes: list[str]) -> list[Row]:
    """Rows of Mach number and coefficient, from ones that also have an angle of attack."""
    speeds, angles = ({values[index] for _, values in rows} for index in (0, 2))
    is_axis = len(speeds) < len({values for _, values in rows}) and 1 < len(angles) <= _MOST_ANGLES
    kept = [(line, values[:2]) for line, values in rows if values[2] == 0 or not is_axis]
    if 2 * len({values[0] for _, values in kept}) < len(speeds):
        raise InputError(f"{name}: needs rows at an angle of attack of 0, and has too few")
    if is_axis:
        notes.append(f"only the {len(kept)} of {len(rows)} rows at zero angle of attack are read")
    elif angles != {0}:
        notes.append("its angle of attack is not 0, and is taken to be")
    return kept


def _speeding_up(rows: list[Row], notes: list[str]) -> list[Row]:
    """A flight's record slows down again after burnout, through the same Mach numbers."""
    speeds = [values[0] for _, values in rows]
    end = speeds.index(max(speeds)) + 1
    rising, rest = rows[:end], speeds[end - 1 :]
    slows = sum(after < before for before, after in pairwise(rest))
    if min(end, slows) < 3 or slows < len(rest) / 2 or first_out_of_order(rising):
        return rows
    notes.append(f"the Mach number falls again from line {rows[end][0]}, so those rows are dropped")
    return rising


def _sorted(rows: list[Row], notes: list[str]) -> list[Row]:
    """Only if that leaves the curve no rougher, as it would a mistyped row or a second table."""
    if (line := first_out_of_order(rows)) is None:
        return rows
    ordered = sorted(rows, key=_mach)
    if any(new > old for new, old in zip(_roughness(ordered), _roughness(rows), strict=True)):
        return rows
    notes.append(f"line {line} is out of order, so the rows are sorted by Mach number")
    return ordered


def _mach(row: Row) -> float:
    return row[1][0]


def _roughness(rows: list[Row]) -> tuple[float, int]:
    """How far the coefficient travels, and how often it turns back."""
    steps = [step for before, after in pairwise(rows) if (step := after[1][1] - before[1][1])]
    return round(sum(map(abs, steps)), 9), sum(one * other < 0 for one, other in pairwise(steps))


def _merged(rows: list[Row], notes: list[str]) -> list[Row]:
    """Rows at one Mach number that are further apart belong to two curves, and stay as a fault."""
    groups = [list(group) for _, group in groupby(rows, _mach)]
    speeds = [-inf, *(_mach(group[0]) for group in groups), inf]
    merged: list[Row] = []
    for group, before, mach, after in zip(groups, speeds, speeds[1:], speeds[2:], strict=False):
        values = [value for _, (_, value) in group]
        is_rounded = min(mach - before, after - mach) < _DENSE
        if is_rounded or max(values) <= _SAME_COEFFICIENT * min(values):
            group = [(group[0][0], (mach, fmean(values)))]
        merged += group
    if repeats := [group[1][0] for group in groups if len(group) > 1]:
        notes.append(f"rows at one Mach number are averaged, first on line {repeats[0]}")
    return merged


def _within_reach(
    name: str, mach: Floats, coefficient: Floats, notes: list[str]
) -> tuple[Floats, Floats]:
    """A last row at "infinity" would stretch the equal cells in which the curve is kept."""
    if mach[-1] <= _INFINITE_MACH:
        return mach, coefficient
    count = sum(value < _FASTEST_ENTRY for value in mach)
    if not count or len(mach) - count > max(1, count / 2):
        raise InputError(f"{name}: its Mach numbers reach {mach[-1]:g}; are they speeds?")
    part = (_FASTEST_ENTRY - mach[count - 1]) / (mach[count] - mach[count - 1])
    last = (1 - part) * coefficient[count - 1] + part * coefficient[count]
    notes.append(f"it runs to Mach {mach[-1]:g}, and is cut at {_FASTEST_ENTRY:g}")
    return (*mach[:count], _FASTEST_ENTRY), (*coefficient[:count], last)


def _jumps(rows: list[Row]) -> Iterator[str]:
    for (_, (_, before)), (line, (mach, after)) in pairwise(rows):
        if max(before, after) > _JUMP * min(before, after):
            yield f"check line {line}: C_D jumps from {before:g} to {after:g} at Mach {mach:g}"
            return
