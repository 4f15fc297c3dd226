"""A sounding's columns as archives and models name them, and which of them a file gives."""

import math
import re

from splashdown.store.tables.columns import ANGLES, LENGTHS, SPEEDS, Column
from splashdown.store.tables.faults import BadTable
from splashdown.store.tables.header import Place, Table, find_table

_NO_VALUE = (
    r"[-–—/*?.]*|m|na|#?n/a|-?nan|null|none|missing"
    r"|-?(9{5,}|9[.,]9\d*e\+?[23]\d|1e\+?20)|-(9{3,}|8888|3276[78])"
)
_DECIMALS = r"([.,](0+|9+0*))?"
_NO_HEIGHT = re.compile(f"({_NO_VALUE}){_DECIMALS}", re.IGNORECASE)
_NO_WIND = re.compile(f"({_NO_VALUE}|9{{3,}}|vrb|var|variable|calm){_DECIMALS}", re.IGNORECASE)
"""999 and 9999 stand for a missing wind, but they can be heights."""

_SEA = "(a?msl|asl|above(mean)?sealevel|abovemsl)"
_CALM = {"calm": 0.0}
_FROM_NORTH = "t|true|from(true)?north|(cw|clockwise)fromnorth"
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS = {point: 22.5 * index * math.radians(1) for index, point in enumerate(_POINTS.split())}


def _component(name: str, words: str, codes: str) -> Column:
    """This takes no "east wind" or "easterly", which to a meteorologist blow from the east."""
    stem = f"(wind(velocity|speed)?)?({name}|{words})|({words})(componentof)?wind"
    spellings = f"({stem})(component|comp|velocity|speed)?|{codes}"
    return Column(name, spellings, SPEEDS, words=_CALM, gaps=_NO_WIND)


def _direction(name: str, spellings: str, after_unit: str) -> Column:
    return Column(name, spellings, ANGLES, after_unit, words=_COMPASS, gaps=_NO_WIND)


ALTITUDE = Column(
    "altitude", f"(geometric|gps)?(altitude|alt|height|h|z){_SEA}?", LENGTHS, _SEA, gaps=_NO_HEIGHT
)
GEOPOTENTIAL = Column(
    "geopotential height",
    # An altitude's spellings are for "height (gpm)" and "z (m2/s2)".
    f"(geopot(ential)?(height|altitude)?|hght|hgt|gph|gh){_SEA}?|{ALTITUDE.spellings}",
    LENGTHS | {"gpm": 1.0, "m2/s2": 1 / 9.80665},
    _SEA,
    gaps=_NO_HEIGHT,
)
EAST = _component("east", "u|eastward|zonal", "ugrd|uwnd|ewwind")
NORTH = _component("north", "v|northward|meridional", "vgrd|vwnd|nswind")
SPEED = Column(
    "speed",
    "(wind|w)?(speed|spd|velocity)|ws|sknt|sped|wind(?=.)",  # "wind" counts only with a unit
    SPEEDS,
    words=_CALM,
    gaps=_NO_WIND,
)
FROM = _direction(
    "direction", "(wind|w)?(from)?(direction|dir|drct)(from)?|(wind)?from|wd", f"{_FROM_NORTH}|from"
)
TOWARD = _direction(
    "direction toward", "(wind)?(dir(ection)?to(wards?)?|to(wards?)?dir(ection)?)", _FROM_NORTH
)
PRESSURE = Column(
    "pressure",
    "pressure|press?|p|(pressure)?level",
    {"hPa mb mbar millibar hectopascal": 100.0, "Pa": 1.0, "kPa": 1e3},
    gaps=_NO_HEIGHT,
)

_ABOVE_GROUND = re.compile(r"(?<![a-z])[mf]?t?agl(?![a-z])|above.(the.)?(ground|pad|surface)", re.I)
_ABOVE_SEA = re.compile(r"msl|(?<![a-z])m?asl|sea.?level", re.IGNORECASE)
_BLOWS_TO = re.compile(r"towards?\b|(blow\w*|direction) to\b", re.IGNORECASE)


def find_sounding(lines: list[str]) -> tuple[Table, list[Place]]:
    """The table, and the places of a height, of each whole form of the wind, and of a pressure."""
    heights, winds = (ALTITUDE, GEOPOTENTIAL), (SPEED, FROM, TOWARD, EAST, NORTH)
    table = find_table(lines, heights, winds, example="altitude (km), speed (m/s), direction (deg)")
    clear = {
        c: found[0] for c in (*heights, *winds, PRESSURE) if len(found := table.places(c)) == 1
    }
    height, title = clear.get(ALTITUDE) or clear.get(GEOPOTENTIAL), " ".join(lines[: table.start])
    # A heading that does not name the datum leaves it to the title.
    datum = title if height else " ".join(table.headings)
    if _ABOVE_GROUND.search(datum) and not (height and _ABOVE_SEA.search(height.heading)):
        raise BadTable(
            "the file speaks of heights above the ground, and they must be above sea level; "
            "add the station's elevation, and write 'altitude MSL (m)'",
            table.end,
        )
    forms = [(EAST, NORTH), (SPEED, FROM if FROM in clear else TOWARD)]
    wind = [column for form in forms if clear.keys() >= set(form) for column in form]
    either_way = "write 'direction from (deg)' or 'direction toward (deg)'"
    if not height or not wind:
        for column in winds if height else heights:
            table.locate(column)  # refuses a heading that names the column, but not clearly
        needs = "needs 'east (m/s)' and 'north (m/s)', or 'speed (m/s)' and a direction"
        raise BadTable(
            f"{needs}; a heading or bearing may point either way: {either_way}", table.end
        )
    if (
        wind == [SPEED, FROM]
        and _BLOWS_TO.search(title)
        and "from" not in clear[FROM].heading.lower()
    ):
        raise BadTable(f"the title speaks of where the wind blows to; {either_way}", table.end)
    return table, [height, *(clear[column] for column in (*wind, PRESSURE) if column in clear)]
