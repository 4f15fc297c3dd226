"""A sounding's columns as archives and models name them, and which of them a file gives."""

import math
import re
from itertools import product

from splashdown.errors import InputError
from splashdown.store.tables.header import Column, Header, Place, find_header

_GRAVITY = 9.80665
_DEGREE = math.radians(1)

_NO_VALUE = r"[-–—/*?.]*|m|na|#?n/a|-?nan|null|none|missing|-?(9{5,}|9[.,]9\d*e\+?[23]\d|1e\+?20)"
_NEGATIVE_FILL = r"-(9{3,}|8888|3276[78])"
_ANY_DECIMALS = r"([.,](0+|9+0*))?"
_NO_HEIGHT = re.compile(f"({_NO_VALUE}|{_NEGATIVE_FILL}){_ANY_DECIMALS}", re.IGNORECASE)
"""999 and 9999 are heights, though they are no wind."""
_NO_WIND = re.compile(
    f"({_NO_VALUE}|{_NEGATIVE_FILL}|9{{3,}}|vrb|var|variable|calm){_ANY_DECIMALS}", re.IGNORECASE
)


def _joined(*parts: str) -> tuple[str, ...]:
    """Each way to take one word of every part. "-" takes none."""
    return tuple("".join(words).replace("-", "") for words in product(*map(str.split, parts)))


def _units(factors: dict[str, float], endings: str = "-") -> dict[str, float]:
    return {unit: factor for names, factor in factors.items() for unit in _joined(names, endings)}


_SEA_LEVEL = "- msl amsl asl abovesealevel abovemeansealevel abovemsl"
_LENGTHS = {
    "km kilometers kilometres kilometer kilometre": 1e3,
    "m meters metres meter metre": 1.0,
    "ft feet foot": 0.3048,
    "kft": 304.8,
}
_SPEEDS = _units(
    {
        "m/s ms⁻¹ mps m/sec meter/second meters/second meterspersecond metrespersecond": 1.0,
        "kt kts kn knot knots": 1852 / 3600,
        "km/h kmh⁻¹ kph kmph km/hr": 1 / 3.6,
        "mph mi/h": 0.44704,
        "ft/s fts⁻¹ fps ft/sec": 0.3048,
    }
)
_ANGLES = {"deg degree degrees ° -": _DEGREE, "rad radians": 1.0}
_NORTH = "- t true fromnorth fromtruenorth cwfromnorth clockwisefromnorth"
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS = {point: 22.5 * index * _DEGREE for index, point in enumerate(_POINTS.split())}
_TO = "to toward towards"


def _of_wind(
    name: str, spellings: tuple[str, ...], units: dict[str, float], words: dict[str, float]
) -> Column:
    return Column(name, spellings, units, words=words, is_gap=_NO_WIND.fullmatch)


def _component(name: str, letter: str, others: str, codes: str) -> Column:
    """Not "east wind" or "easterly", which to a meteorologist blow from the east."""
    endings = "- component comp velocity speed"
    spellings = (
        *_joined("- wind windvelocity windspeed", f"{name} {letter} {others}", endings),
        *_joined(f"{letter} {others}", "wind componentofwind", endings),
        *codes.split(),
    )
    return _of_wind(name, spellings, _SPEEDS, {"calm": 0.0})


ALTITUDE = Column(
    "altitude",
    _joined("- geometric gps", "altitude alt height h z", _SEA_LEVEL),
    _units(_LENGTHS, _SEA_LEVEL),
    is_gap=_NO_HEIGHT.fullmatch,
)
GEOPOTENTIAL = Column(
    "geopotential height",
    (
        *_joined("geopotential geopot", "- height altitude", _SEA_LEVEL),
        *_joined("hght hgt gph gh", _SEA_LEVEL),
        *ALTITUDE.spellings,  # for "height (gpm)" and "z (m2/s2)"
    ),
    _units(_LENGTHS | {"gpm": 1.0, "m2/s2": 1 / _GRAVITY}, _SEA_LEVEL),
    is_gap=_NO_HEIGHT.fullmatch,
)
EAST = _component("east", "u", "eastward zonal", "ugrd uwnd ewwind")
NORTH = _component("north", "v", "northward meridional", "vgrd vwnd nswind")
SPEED = Column(
    "speed",
    (*_joined("- wind w", "speed spd velocity"), "ws", "sknt", "sped"),
    _SPEEDS,
    vague=("wind",),
    words={"calm": 0.0},
    is_gap=_NO_WIND.fullmatch,
)
FROM = _of_wind(
    "direction",
    (
        *_joined("- wind w", "- from", "direction dir drct", "- from"),
        *_joined("from windfrom wd"),
    ),
    _units(_ANGLES, f"{_NORTH} from"),
    _COMPASS,
)
TOWARD = _of_wind(
    "direction toward",
    (*_joined("- wind", "direction dir", _TO), *_joined("- wind", _TO, "direction dir")),
    _units(_ANGLES, _NORTH),
    _COMPASS,
)
PRESSURE = Column(
    "pressure",
    _joined("pressure pres press p pressurelevel level"),
    _units({"hPa mb mbar millibar hectopascal": 100.0, "Pa": 1.0, "kPa": 1e3}),
    is_gap=_NO_HEIGHT.fullmatch,
)

_ABOVE_GROUND = re.compile(r"(?<![a-z])[mf]?t?agl(?![a-z])|above.(the.)?(ground|pad|surface)", re.I)
_ABOVE_SEA = re.compile(r"msl|(?<![a-z])m?asl|sea.?level", re.IGNORECASE)
_BLOWS_TO = re.compile(r"towards?\b|(blow\w*|direction) to\b", re.IGNORECASE)


def find_sounding(name: str, lines: list[str]) -> tuple[Header, list[Place]]:
    """The places of a height, of each form of the wind that is whole, and of any pressure."""
    heights, winds = (ALTITUDE, GEOPOTENTIAL), (SPEED, FROM, TOWARD, EAST, NORTH)
    try:
        header = find_header(name, lines, [heights, winds])
    except InputError as error:
        raise InputError(f"{error}, direction (deg)") from None
    found: dict[str, Place] = {}
    doubts: dict[str, InputError] = {}  # they matter only if the clear columns do not suffice
    for column in (*heights, *winds, PRESSURE):
        try:
            if place := header.locate(name, column):
                found[column.name] = place
        except InputError as error:
            doubts[column.name] = error

    where, title = f"{name}, line {header.lines}", " ".join(lines[: header.start])
    height = found.get(ALTITUDE.name) or found.get(GEOPOTENTIAL.name)
    _check_datum(where, header, height, title)
    if height is None:
        raise next(iter(doubts.values()))
    forms = [[EAST, NORTH], [SPEED, FROM if FROM.name in found else TOWARD]]
    wind = [found[c.name] for form in forms if all(c.name in found for c in form) for c in form]
    if not wind:
        raise _no_wind(where, header, [doubts[c.name] for c in winds if c.name in doubts])
    if wind[0].column is SPEED and wind[1].column is FROM:
        _check_sense(where, header.headings[wind[1].index], title)
    return header, [height, *wind, *([found[PRESSURE.name]] if PRESSURE.name in found else [])]


def _check_datum(where: str, header: Header, height: Place | None, title: str) -> None:
    """A heading that does not name the datum leaves it to the title."""
    if height is None:
        text = " ".join(header.headings)
    elif _ABOVE_SEA.search(header.headings[height.index]):
        return
    else:
        text = title
    if _ABOVE_GROUND.search(text):
        raise InputError(
            f"{where}: the file speaks of heights above the ground, and they must be above sea "
            "level; add the station's elevation, and write 'altitude MSL (m)'"
        )


def _check_sense(where: str, heading: str, title: str) -> None:
    if _BLOWS_TO.search(title) and "from" not in heading.lower():
        raise InputError(
            f"{where}: the title speaks of where the wind blows to; "
            "write 'direction from (deg)' or 'direction toward (deg)'"
        )


def _no_wind(where: str, header: Header, doubts: list[InputError]) -> InputError:
    for heading in header.headings:
        if re.search("heading|bearing|azimuth", heading, re.IGNORECASE) and not doubts:
            return InputError(
                f"{where}: {heading!r} may be where the wind blows from or to; "
                "write 'direction from (deg)' or 'direction toward (deg)'"
            )
    needs = "needs 'east (m/s)' and 'north (m/s)', or 'speed (m/s)' and 'direction from (deg)'"
    return doubts[0] if doubts else InputError(f"{where}: {needs}")
