"""A motor's curve from a table or a RASP .eng file."""

from dataclasses import dataclass

from splashdown.config.reading.table_header import Column
from splashdown.config.reading.tables import Row, ordered_columns, read_table, table_text
from splashdown.errors import InputError
from splashdown.scenario import Floats
from splashdown.text import parse_number

_POUND = 0.45359237
_POUND_FORCE = _POUND * 9.80665

_TIME = Column(
    "time",
    ("time", "t", "burntime"),
    {"s": 1.0, "": 1.0, "sec": 1.0, "secs": 1.0, "seconds": 1.0, "ms": 1e-3},
    at_least=0,
)
_THRUST = Column(
    "thrust",
    ("thrust", "vacuumthrust", "thrustvacuum", "thrustvac", "vacthrust", "force", "f"),
    {"kN": 1e3, "N": 1.0, "MN": 1e6, "lbf": _POUND_FORCE, "newtons": 1.0, "kilonewtons": 1e3},
    at_least=0,
)
_FLOW = Column(
    "flow",
    ("flow", "massflow", "massflowrate", "flowrate", "mdot", "propellantflow"),
    {"kg/s": 1.0, "g/s": 1e-3, "lb/s": _POUND, "lbm/s": _POUND},
    required=False,
    at_least=0,
)


@dataclass(frozen=True)
class ThrustCurve:
    time: Floats
    thrust: Floats
    flow: Floats | None = None
    propellant_mass: float | None = None


def read_thrust_curve(name: str, inputs: dict[str, str]) -> ThrustCurve:
    propellant_mass = None
    if name.lower().endswith(".eng"):
        table, propellant_mass = _read_rasp(name, table_text(name, inputs))
    else:
        table = read_table(name, inputs, (_TIME, _THRUST, _FLOW))
    time, thrust, flow = table["time"], table["thrust"], table.get("flow")
    burning = [index for index, value in enumerate(thrust) if value > 0]
    if len(time) < 2 or not burning:
        raise InputError(f"{name}: a thrust curve needs two rows or more, and some thrust")
    start = time[max(burning[0] - 1, 0)]
    if start > 0:
        raise InputError(
            f"{name}: the curve starts late, at {start:g} s; count time from ignition, "
            "or add a row for 0 s"
        )
    end = burning[-1] + 2  # a logger runs on after burnout
    return ThrustCurve(time[:end], thrust[:end], flow and flow[:end], propellant_mass)


def _read_rasp(name: str, text: str) -> tuple[dict[str, Floats], float]:
    """A header of seven fields, then seconds and newtons. The point (0, 0) is implied."""
    lines = [
        (number, fields)
        for number, line in enumerate(text.split("\n"), start=1)
        if (fields := line.partition(";")[0].split())
    ]
    if not lines or len(lines[0][1]) < 7:
        raise InputError(
            f"{name}, line {lines[0][0] if lines else 1}: expected RASP's header of name, "
            "diameter, length, delays, propellant kg, total kg and maker"
        )
    propellant_mass = _rasp_number(name, lines[0][0], lines[0][1][4])
    rows: list[Row] = []
    for number, fields in lines[1:]:
        if len(fields) >= 7 and any(map(str.isalpha, fields[-1])):
            raise InputError(f"{name}, line {number}: a second motor begins; keep one in the file")
        if len(fields) % 2:
            raise InputError(f"{name}, line {number}: expected a time and a thrust")
        values = [_rasp_number(name, number, field) for field in fields]
        rows += [(number, pair) for pair in zip(values[::2], values[1::2], strict=True)]
    if rows and rows[-1][1][1] != 0:
        raise InputError(f"{name}: a RASP curve ends at zero thrust; is this one cut short?")
    if not rows or rows[0][1][0] > 0:
        rows.insert(0, (0, (0.0, 0.0)))
    return ordered_columns(name, rows, (_TIME, _THRUST)), propellant_mass


def _rasp_number(name: str, line: int, text: str) -> float:
    try:
        value = parse_number(text)
    except ValueError as error:
        raise InputError(f"{name}, line {line}: a value {error}") from None
    if value < 0:
        raise InputError(f"{name}, line {line}: {text} is negative")
    return value
