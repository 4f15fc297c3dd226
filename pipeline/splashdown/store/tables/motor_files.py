"""The two formats of motor catalogues: RASP's .eng and RockSim's .rse."""

import re
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

from splashdown.errors import InputError
from splashdown.store.tables.header import is_data
from splashdown.store.tables.table import LARGEST, Row, first_out_of_order
from splashdown.text.markup import BadXml, line_of, parse_xml
from splashdown.text.messages import printable
from splashdown.text.numbers import decimal_marks, parse_number

_GRAM = 1e-3
_ROUNDING = 0.005
"""Two statements of the propellant's mass may differ by this fraction."""
_NAMED = 5
"""Motors in the message about a file that has several."""


@dataclass(frozen=True)
class MotorFile:
    source: str
    """The format, and the motor's name."""
    rows: list[Row]
    """Seconds and newtons, and perhaps a flow in proportion to kg/s, sorted by time."""
    propellant_mass: float
    empty_mass: float


def read_motor_file(name: str, text: str, notes: list[str]) -> MotorFile | None:
    """None if neither the suffix nor the text is that of a motor file."""
    if name.lower().endswith(".rse") or re.search("<engine[ >-]", text):
        return _read_rocksim(name, text, notes)
    lines = [
        (number, fields)
        for number, line in enumerate(text.split("\n"), start=1)
        if (fields := line.partition(";")[0].split()) and not fields[0].startswith("#")
    ]
    first = lines[0][1] if lines else []
    is_headed = _is_rasp_header(first) and not decimal_marks(first[0])  # a table's row is not
    if is_headed or name.lower().endswith((".eng", ".rasp")):
        return _read_rasp(name, lines, notes)
    return None


def _is_rasp_header(fields: list[str]) -> bool:
    """Name, diameter, length, delays, propellant kg, total kg and maker."""
    is_number = [bool(decimal_marks(field)) for field in fields]
    return len(fields) >= 7 and all(is_number[i] for i in (1, 2, 4, 5)) and not all(is_number)


def _read_rasp(name: str, lines: list[tuple[int, list[str]]], notes: list[str]) -> MotorFile:
    line, header = lines[0] if lines else (1, [])
    # A name of two words would shift the masses. The sizes are not used, and may have a unit.
    if len(header) < 7 or not all(is_data(header[i]) for i in (1, 2, 4, 5)) or _is_shifted(header):
        raise InputError(
            f"{name}, line {line}: expected RASP's header of name, diameter, length, delays, "
            "propellant kg, total kg and maker, one word each; a comment starts with ;"
        )
    others = [(number, fields[0]) for number, fields in lines[1:] if _is_rasp_header(fields)]
    _check_alone(name, [(line, header[0]), *others])
    propellant, total = (_number(name, line, "a mass", field) for field in header[4:6])
    rows: list[Row] = []
    for number, fields in lines[1:]:
        if len(fields) % 2:
            raise InputError(f"{name}, line {number}: expected a time and a thrust")
        values = [_number(name, number, "a value", field) for field in fields]
        rows += [(number, pair) for pair in zip(values[::2], values[1::2], strict=True)]
    # Where a line has several pairs, disorder more likely means a number with spaces in it.
    rows = _by_time(rows, notes) if len(rows) == len(lines) - 1 else rows
    source = f"RASP motor {printable(header[0])}"
    return MotorFile(source, rows, propellant, _empty_mass(name, line, propellant, total))


def _is_shifted(header: list[str]) -> bool:
    return len(header) > 7 and bool(decimal_marks(header[6]))


def _read_rocksim(name: str, text: str, notes: list[str]) -> MotorFile:
    try:
        engines = list(parse_xml(text).iter("engine"))
    except BadXml as error:
        raise InputError(f"{name}, line {error.line}: not a RockSim motor file: {error}") from None
    if not engines:
        raise InputError(f"{name}: not a RockSim motor file: it has no <engine>")
    _check_alone(name, [(line_of(engine), engine.get("code", "?")) for engine in engines])
    engine, points = engines[0], list(engines[0].iter("eng-data"))
    propellant, total = (_GRAM * _attribute(name, engine, key) for key in ("propWt", "initWt"))
    empty = _empty_mass(name, line_of(engine), propellant, total)

    is_weighed = engine.get("auto-calc-mass", "").strip().lower() in ("0", "false")
    if is_weighed and not all(decimal_marks(point.get("m", "")) for point in points):
        is_weighed = False
        notes.append("a point has no mass, so the flow is taken to follow the thrust")
    keys = ("t", "f", "m") if is_weighed else ("t", "f")
    rows = [(line_of(p), tuple(_attribute(name, p, key) for key in keys)) for p in points]
    rows = _by_time(rows, notes)
    if is_weighed and rows:
        burnt = _GRAM * (rows[0][1][2] - rows[-1][1][2])
        if abs(burnt - propellant) > _ROUNDING * propellant:
            raise InputError(
                f"{name}, line {line_of(engine)}: propWt is {propellant:g} kg, but the points' "
                f'masses fall by {burnt:g} kg; correct one, or write auto-calc-mass="1"'
            )
        rows = _with_flow(name, rows)
    return MotorFile(f"RockSim motor {printable(engine.get('code', ''))}", rows, propellant, empty)


def _with_flow(name: str, rows: list[Row]) -> list[Row]:
    """Each point's thrust, times the mass that is lost for each unit of impulse around it."""
    lost, impulse = [0.0], [0.0]
    for (_, (start, first, before)), (line, (end, second, after)) in pairwise(rows):
        if after > before:
            raise InputError(f"{name}, line {line}: the mass rises, from {before:g} to {after:g} g")
        lost.append(_GRAM * (before - after))
        impulse.append((end - start) * (first + second) / 2)
    around = zip(
        rows, map(sum, pairwise([*lost, 0])), map(sum, pairwise([*impulse, 0])), strict=True
    )
    return [
        (line, (time, thrust, thrust * mass / push if push > 0 else 0.0))
        for (line, (time, thrust, _)), mass, push in around
    ]


def _check_alone(name: str, motors: list[tuple[int, str]]) -> None:
    if len(motors) > 1:
        codes = ", ".join(printable(code) for _, code in motors[:_NAMED])
        raise InputError(
            f"{name}, line {motors[1][0]}: a second motor begins; keep one of the {len(motors)} "
            f"in the file ({codes}{', ...' * (len(motors) > _NAMED)})"
        )


def _empty_mass(name: str, line: int, propellant: float, total: float) -> float:
    if not 0 <= propellant <= total:
        raise InputError(
            f"{name}, line {line}: {propellant:g} kg of propellant in a motor whose total mass is "
            f"{total:g} kg is impossible"
        )
    return total - propellant


def _by_time(rows: list[Row], notes: list[str]) -> list[Row]:
    if line := first_out_of_order(rows):
        notes.append(f"line {line} is out of order, so the points are sorted by time")
    return sorted(rows, key=lambda row: row[1][0])


def _attribute(name: str, element: Element, key: str) -> float:
    if (text := element.get(key.lower())) is None:
        raise InputError(f"{name}, line {line_of(element)}: <{element.tag}> has no {key}")
    return _number(name, line_of(element), key, text)


def _number(name: str, line: int, what: str, text: str) -> float:
    try:
        value = parse_number(text)
    except ValueError as error:
        raise InputError(f"{name}, line {line}: {what} {error}") from None
    if abs(value) > LARGEST:
        raise InputError(f"{name}, line {line}: {what} is too large at {value:g}")
    return value
