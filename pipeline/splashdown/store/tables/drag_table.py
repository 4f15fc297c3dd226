"""Drag against Mach number, as aerodynamic codes and flight simulators export it."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from math import inf
from statistics import fmean
from typing import NamedTuple

from splashdown.model.ascent import Floats
from splashdown.store.tables.columns import Column
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.header import Table, bare_table, find_table
from splashdown.store.tables.table import (
    first_out_of_order,
    forwards,
    headings_of,
    read_columns,
    rising_columns,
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


def _coefficient(name: str, words: str, state: str = "") -> Column:
    return Column(name, f"({words})({state})|({state})({words})", {"-": 1.0}, at_least=0)


_CD, _CA = "cd|(drag)?coefficient|cx|cw", "ca|axialforcecoefficient"
_PLAIN = _coefficient("cd", _CD)
_ON, _OFF = (_coefficient("cd", _CD, f"(power)?{state}") for state in ("on", "off"))
_OTHER = _coefficient("cd", "cd0|dragcoeff|dragcoefficientcd|coefficientofdrag")
_AXIAL = _coefficient("ca", f"{_CA}|axialdragcoefficient")
_AXIAL_ON, _AXIAL_OFF = (_coefficient("ca", _CA, state) for state in ("poweron", "poweroff"))
_POWERED = (_PLAIN, _ON, _OFF, _OTHER, _AXIAL, _AXIAL_ON, _AXIAL_OFF)
"""The best column first. At no angle of attack, the axial force is the drag."""
_UNPOWERED = (_PLAIN, _OFF, _ON, _OTHER, _AXIAL, _AXIAL_OFF, _AXIAL_ON)
_MACH = Column("mach", "mach(number|no)?|ma?", {"-": 1.0}, at_least=0)
_ANGLE = Column(
    "angle of attack",
    "alpha|α|aoa|angleofattack(alpha)?",
    {"- deg degrees rad": 1.0},  # only its zero matters
    required=False,
)


class _Point(NamedTuple):
    line: int
    mach: float
    cd: float
    angle: float = 0.0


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
    notes: list[str] = []
    with naming(name):
        table = _table(text.split("\n"))
        coefficient = _best_column(table, _POWERED if is_powered else _UNPOWERED, notes)
        angle = [_ANGLE] if table.places(_ANGLE) else []
        places, rows = read_columns(table, _MACH, coefficient, *angle)
        points = _at_no_angle([_Point(*row) for row in rows], notes)
        if is_bare := table.end == table.start:
            _check_bare(points)
            notes.append("it has no header, so its columns are taken as Mach number and C_D")
        points = _merged(_sorted(_speeding_up(forwards(points), notes), notes), notes)
        mach, cd, _ = rising_columns(points, "mach")
        mach, cd = _within_reach(mach, cd, notes)
    jumps = (
        f"check line {b.line}: C_D jumps from {a.cd:g} to {b.cd:g} at Mach {b.mach:g}"
        for a, b in pairwise(points)
        if max(a.cd, b.cd) > _JUMP * min(a.cd, b.cd)
    )
    source = "two bare columns" if is_bare else headings_of(places[:2])
    return DragTable(mach, cd, source, (*notes, *list(jumps)[:1]))


def _table(lines: list[str]) -> Table:
    """Neither column has a unit to guess, so RocketPy's bare pairs can be read."""
    try:
        return find_table(lines, [_MACH], _POWERED, example="mach, cd")
    except BadTable:
        if table := bare_table(lines, ["mach", "cd"]):
            return table
        raise


def _check_bare(points: list[_Point]) -> None:
    line, _, cd, _ = max(points, key=lambda point: point.cd)
    if cd > _LARGEST_BARE:
        advice = "if it is one, add the header: mach, cd"
        raise BadTable(f"{cd:g} is too large for a drag coefficient; {advice}", line)


def _best_column(table: Table, choices: tuple[Column, ...], notes: list[str]) -> Column:
    # If no heading is clear, `locate` refuses the first that names a coefficient.
    best = next(filter(None, map(table.locate, list(filter(table.places, choices)) or choices)))
    if best.column is not _PLAIN:
        notes.append(f"{best.heading!r} is taken as the drag coefficient")
    elif closer := table.places(choices[1]):
        notes.append(f"{best.heading!r} is read; delete it to read {closer[0].heading!r}")
    return best.column


def _at_no_angle(points: list[_Point], notes: list[str]) -> list[_Point]:
    """The rows at zero angle of attack, if that is an axis of the table, and otherwise all."""
    speeds, angles = {point.mach for point in points}, {point.angle for point in points}
    is_axis = len(speeds) < len({p[1:] for p in points}) and 1 < len(angles) <= _MOST_ANGLES
    kept = [point._replace(angle=0.0) for point in points if point.angle == 0 or not is_axis]
    if 2 * len({point.mach for point in kept}) < len(speeds):
        raise BadTable("needs rows at an angle of attack of 0, and has too few")
    if is_axis:
        notes.append(f"only the {len(kept)} of {len(points)} rows at zero angle of attack are read")
    elif angles != {0}:
        notes.append("its angle of attack is not 0, but is taken as 0")
    return kept


def _speeding_up(points: list[_Point], notes: list[str]) -> list[_Point]:
    """Without the part of a flight's record that slows down again after burnout."""
    speeds = [point.mach for point in points]
    end = speeds.index(max(speeds)) + 1
    rising, rest = points[:end], speeds[end - 1 :]
    slows = sum(after < before for before, after in pairwise(rest))
    if min(end, slows) < 3 or slows < len(rest) / 2 or first_out_of_order(rising):
        return points
    notes.append(f"the rows from line {points[end].line} on are dropped: the Mach number falls")
    return rising


def _sorted(points: list[_Point], notes: list[str]) -> list[_Point]:
    """Sorted, unless that makes the curve rougher, as a mistyped row or a second table would."""
    line, ordered = first_out_of_order(points), sorted(points, key=lambda point: point.mach)
    changes = zip(_roughness(ordered), _roughness(points), strict=True)
    if line is None or any(new > old for new, old in changes):
        return points
    notes.append(f"line {line} is out of order, so the rows are sorted by Mach number")
    return ordered


def _roughness(points: list[_Point]) -> tuple[float, int]:
    """How far the coefficient travels, and how often it turns back."""
    steps = [after.cd - before.cd for before, after in pairwise(points) if after.cd != before.cd]
    return round(sum(map(abs, steps)), 9), sum(one * other < 0 for one, other in pairwise(steps))


def _merged(points: list[_Point], notes: list[str]) -> list[_Point]:
    """Rows at one Mach number are averaged, unless they differ as two curves would."""
    groups = [list(group) for _, group in groupby(points, lambda point: point.mach)]
    speeds = [-inf, *(group[0].mach for group in groups), inf]
    merged = []
    for group, before, mach, after in zip(groups, speeds, speeds[1:], speeds[2:], strict=False):
        values = [point.cd for point in group]
        is_rounded = min(mach - before, after - mach) < _DENSE
        is_one_curve = is_rounded or max(values) <= _SAME_COEFFICIENT * min(values)
        merged += [group[0]._replace(cd=fmean(values))] if is_one_curve else group
    if repeats := [group[1].line for group in groups if len(group) > 1]:
        notes.append(f"rows at one Mach number are averaged, first on line {repeats[0]}")
    return merged


def _within_reach(mach: Floats, cd: Floats, notes: list[str]) -> tuple[Floats, Floats]:
    """Cut off a last row at "infinity", which would coarsen the even grid that holds the curve."""
    if mach[-1] <= _INFINITE_MACH:
        return mach, cd
    count = sum(value < _FASTEST_ENTRY for value in mach)
    if not count or len(mach) - count > max(1, count / 2):
        raise BadTable(f"its Mach numbers reach {mach[-1]:g}; are they speeds?")
    part = (_FASTEST_ENTRY - mach[count - 1]) / (mach[count] - mach[count - 1])
    last = (1 - part) * cd[count - 1] + part * cd[count]
    notes.append(f"it runs to Mach {mach[-1]:g}, and is cut at {_FASTEST_ENTRY:g}")
    return (*mach[:count], _FASTEST_ENTRY), (*cd[:count], last)
