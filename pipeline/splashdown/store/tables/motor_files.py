"""The two formats of motor catalogues: RASP's .eng and RockSim's .rse."""

import re
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from splashdown.store.tables.faults import BadTable
from splashdown.store.tables.header import is_data
from splashdown.store.tables.table import first_out_of_order, read_number
from splashdown.text.markup import BadXml, line_of, parse_xml
from splashdown.text.numbers import decimal_marks

_GRAM = 1e-3
_ROUNDING = 0.005
"""Two statements of the propellant's mass may differ by this fraction."""
_SECOND_MOTOR = "a second motor begins; keep one in the file"


class Point(NamedTuple):
    line: int
    time: float
    thrust: float
    flow: float = 0.0


class MotorFile(NamedTuple):
    source: str
    """The format, and the motor's name."""
    points: list[Point]
    has_flow: bool
    """Whether the points have flows. Those are only in proportion to the true ones."""
    propellant_mass: float
    empty_mass: float


def read_motor_file(name: str, text: str, notes: list[str]) -> MotorFile | None:
    """None if neither the suffix nor the text is that of a motor file."""
    if name.lower().endswith(".rse") or re.search("<engine[ >-]", text):
        return _read_rocksim(text, notes)
    lines = [
        (number, fields)
        for number, line in enumerate(text.split("\n"), start=1)
        if (fields := line.partition(";")[0].split()) and not fields[0].startswith("#")
    ] or [(1, [])]
    if _is_rasp_header(lines[0][1]) or name.lower().endswith((".eng", ".rasp")):
        return _read_rasp(lines, notes)
    return None


def _is_rasp_header(fields: list[str]) -> bool:
    """Name, diameter, length, delays, propellant kg, total kg and maker."""
    is_number = [bool(decimal_marks(field)) for field in fields]
    return len(fields) >= 7 and all(is_number[i] for i in (1, 2, 4, 5)) and not is_number[0]


def _read_rasp(lines: list[tuple[int, list[str]]], notes: list[str]) -> MotorFile:
    (line, header), *rows = lines
    # A name of two words would shift the masses. The sizes are not used, and may have a unit.
    is_shifted = len(header) > 7 and decimal_marks(header[6])
    if len(header) < 7 or not all(is_data(header[i]) for i in (1, 2, 4, 5)) or is_shifted:
        raise BadTable(
            "expected RASP's header of name, diameter, length, delays, propellant kg, total kg "
            "and maker, one word each; a comment starts with ;",
            line,
        )
    propellant, total = (read_number(line, "a mass", field) for field in header[4:6])
    points = []
    for number, fields in rows:
        if _is_rasp_header(fields):
            raise BadTable(_SECOND_MOTOR, number)
        if len(fields) % 2:
            raise BadTable("expected a time and a thrust", number)
        values = [read_number(number, "a value", field) for field in fields]
        points += [Point(number, *pair) for pair in zip(values[::2], values[1::2], strict=True)]
    # Where a line has several pairs, disorder more likely means a number with spaces in it.
    points = _by_time(points, notes) if len(points) == len(rows) else points
    return MotorFile(f"RASP motor {header[0]}", points, False, *_masses(line, propellant, total))


def _read_rocksim(text: str, notes: list[str]) -> MotorFile:
    try:
        engines = list(parse_xml(text).iter("engine"))
    except BadXml as error:
        raise BadTable(f"not a RockSim motor file: {error}", error.line) from None
    if not engines:
        raise BadTable("not a RockSim motor file: it has no <engine>")
    if len(engines) > 1:
        raise BadTable(_SECOND_MOTOR, line_of(engines[1]))
    engine, data = engines[0], list(engines[0].iter("eng-data"))
    propellant, total = (_GRAM * _attribute(engine, key) for key in ("propWt", "initWt"))
    masses = _masses(line_of(engine), propellant, total)

    has_flow = engine.get("auto-calc-mass", "").strip().lower() in ("0", "false")
    if has_flow and not all(decimal_marks(row.get("m", "")) for row in data):
        has_flow = False
        notes.append("a point has no mass, so the flow is taken to follow the thrust")
    points = _by_time(
        [Point(line_of(r), _attribute(r, "t"), _attribute(r, "f")) for r in data], notes
    )
    if has_flow and data:
        grams = [_attribute(row, "m") for row in sorted(data, key=lambda r: _attribute(r, "t"))]
        if abs((burnt := _GRAM * (grams[0] - grams[-1])) - propellant) > _ROUNDING * propellant:
            raise BadTable(
                f"propWt is {propellant:g} kg, but the points' masses fall by {burnt:g} kg; "
                'correct one, or write auto-calc-mass="1"',
                line_of(engine),
            )
        points = _with_flow(points, grams)
    return MotorFile(f"RockSim motor {engine.get('code', '')}", points, has_flow, *masses)


def _with_flow(points: list[Point], grams: list[float]) -> list[Point]:
    """Each point's flow is its thrust, times the mass lost for each unit of impulse around it."""
    lost, impulse = [0.0], [0.0]
    for (start, before), (end, after) in pairwise(zip(points, grams, strict=True)):
        if after > before:
            raise BadTable(f"the mass rises, from {before:g} to {after:g} g", end.line)
        lost.append(_GRAM * (before - after))
        impulse.append((end.time - start.time) * (start.thrust + end.thrust) / 2)
    masses, pushes = map(sum, pairwise([*lost, 0])), map(sum, pairwise([*impulse, 0]))
    return [
        point._replace(flow=point.thrust * mass / push if push > 0 else 0.0)
        for point, mass, push in zip(points, masses, pushes, strict=True)
    ]


def _masses(line: int, propellant: float, total: float) -> tuple[float, float]:
    """The masses of the propellant and of the empty motor."""
    if not 0 <= propellant <= total:
        raise BadTable(f"{propellant:g} kg of propellant in {total:g} kg is impossible", line)
    return propellant, total - propellant


def _by_time(points: list[Point], notes: list[str]) -> list[Point]:
    if line := first_out_of_order(points):
        notes.append(f"line {line} is out of order, so the points are sorted by time")
    return sorted(points, key=lambda point: point.time)


def _attribute(element: Element, key: str) -> float:
    return read_number(line_of(element), f"{key} of <{element.tag}>", element.get(key.lower(), ""))
