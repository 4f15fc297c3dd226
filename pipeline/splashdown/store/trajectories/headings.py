"""The columns of a trajectory's table in each frame, under our names or the user's."""

import re
from collections.abc import Mapping
from dataclasses import replace

from splashdown.store.tables.columns import ANGLES, LENGTHS, SPEEDS, Column, squeeze
from splashdown.store.tables.faults import BadTable
from splashdown.store.trajectories.track import FrameName
from splashdown.text.messages import suggest

_SPEEDS = SPEEDS | {"km/s kms⁻¹ km/sec": 1e3}
_IN = "(ecef|ecf|eci)?"
_UNIT = re.compile(r"\s*[(\[][^)\]]*[)\]]\s*$")
_FRAME_WORDS = {
    "earth_fixed": "ecef|ecf|itrf|earthfixed",
    "launch_inertial": "(?<![dpr])eci|inertial",
    "celestial": "j2000|eme2000|gcrf|icrf|teme",
}


def _cartesian(axis: str, is_velocity: bool) -> Column:
    word = "(v|vel|velocity)" if is_velocity else "(r|pos|position)?"
    spellings = f"{_IN}({word}{_IN}{axis}|{axis}{word}{f'|{axis}dot' * is_velocity}){_IN}"
    return Column("v" * is_velocity + axis, spellings, _SPEEDS if is_velocity else LENGTHS)


def _local(way: str) -> Column:
    return Column(f"v {way}", f"(v|vel|velocity)({way}|{way[0]})|{way}(vel|velocity)", _SPEEDS)


TIME = Column(
    "time", "(flight)?time|t", {"s - sec secs seconds": 1.0, "ms": 1e-3, "min minutes": 60.0}
)
CARTESIAN = [_cartesian(axis, is_velocity) for is_velocity in (False, True) for axis in "xyz"]
GEODETIC = [
    Column("latitude", "(geodetic)?lat(itude)?", ANGLES),
    Column("longitude", "long?(itude)?", ANGLES),
    Column("altitude", "(geodetic)?(alt(itude)?|h(eight)?)", LENGTHS),
    *map(_local, ("north", "east", "down")),
]
UP = _local("up")
RUN, EVENT = Column("run", "run(id|no|number)?", {"-": 1.0}), Column("event", "events?", {"-": 1.0})
MASS = Column("spent mass", "spentmass", {"kg": 1.0, "lb lbm": 0.45359237})

_ALL = {each.name: each for each in (TIME, *CARTESIAN, *GEODETIC, UP, RUN, EVENT, MASS)}


def columns_for(names: Mapping[str, str]) -> dict[str, Column]:
    """Every column by its name. `names` maps ours to the file's headings, or the other way round.

    Either side may give the unit. Raises ValueError.
    """

    def ours_among(texts: list[str]) -> int:
        return sum(squeeze(_UNIT.sub("", text)) in map(squeeze, _ALL) for text in texts)

    is_reversed = ours_among(list(names.values())) > ours_among(list(names))
    columns = dict(_ALL)
    for ours, theirs in (pair[::-1] if is_reversed else pair for pair in names.items()):
        column = next(
            (each for each in _ALL.values() if each.factor(ours) or _is_bare(each, ours)), None
        )
        if column is None:
            raise ValueError(f"{ours!r} is no column with a known unit: {suggest(ours, _ALL)}")
        bracket = _UNIT.search(theirs)
        their_factor = column.factor(column.name + bracket[0]) if bracket else None
        factor = their_factor if _is_bare(column, ours) else column.factor(ours)
        if their_factor and their_factor != factor:
            raise ValueError(f"{ours!r} and {theirs!r} have two units")
        spelling = re.escape(squeeze(_UNIT.sub("", theirs) if their_factor else theirs))
        units = {f"{unit} -": x for unit, x in column.units.items() if x == factor} or column.units
        columns[column.name] = replace(column, spellings=spelling, units=units)
    return columns


def _is_bare(column: Column, text: str) -> bool:
    return bool(re.fullmatch(column.spellings, squeeze(text)))


def check_frame_words(headings: list[str], frame: FrameName) -> None:
    """A heading such as `pos_ECI_X` says what frame it is in."""
    own = "earth_fixed" if frame == "geodetic" else frame
    for heading in headings:
        for other, words in _FRAME_WORDS.items():
            if other != own and re.search(words, squeeze(heading)):
                advice = "; give such states as an OEM" * (other == "celestial")
                raise BadTable(f"{heading!r} names another frame than {frame}{advice}")
