"""The words of a notice that bear on the shape of its areas."""

import re

from splashdown.geography.zone_files.notices.pasted import wrappable

_WARNING, _NOTAM = r"(?:NAVAREA\s+[IVX]+|HYDRO[A-Z]{3,4})\s+\d+/\d+", r"[A-Z]\d{4}/\d\d"
TITLE = re.compile(rf"\b{_WARNING}|\b{_NOTAM}\b")
NEW_NOTICE = re.compile(rf"^(?<!CANCEL\n){_WARNING}|{_NOTAM}(?=\s*NOTAM[NRC])", re.MULTILINE)

# Between two positions.

_JOINS = r"(?:[-\s,;/()]|(?!\s)(?:TO|THENCE|AND))*"
_NAME = r"[(](?!COAST|SHORE)[A-Z]{5}[)]"
_LABEL = r"(?:POINT|PSN|PT)? [(]?(?:(?:[A-Z]{1,2}|[A-Z]?\d\d?)[.):]|(?<=\n)[A-Z]\d?\d?)"
NEXT_CORNER = wrappable(rf"(?: {_NAME}(?= [-,]))?{_JOINS}")
NEXT_CORNER_OR_AREA = wrappable(rf"[,;]? AND |\n\n| {_NAME} ")
NEXT_ITEM = wrappable(rf"[-\s,;.]*(?:AND)? {_LABEL} ")
"""The letter or number that labels an area or a corner."""
FIRST_ITEM = wrappable(r"\b(?:A|[A-Z]?[0]?[1])(?:[.):]| $)")

_AREA = r"(?:AREAS?|ZONES?|BOUND(?:ED)?|BETWEEN|WI|WITHIN)(?:\d\d?)?"
_END = r"RMKS?|VERTICAL|ALT|ALTITUDE|SFC|GND|CONNECTION|CANCEL|NOTAM[NRC]?"
_ROUTE = r"RTE|ROUTES?|DCT|ALTN"
_CLOSING = r"(?:BACK )?TO [(]?(?:THE )?(?:POINT OF )?(?:START|BEGINNING|ORIGIN)"
CLOSING = wrappable(rf"(?: {_NAME})?[-\s,;.]*(?:THENCE|THEN|AND)? {_CLOSING}")
NEW_SUBJECT = wrappable(
    rf"\b(?:{_AREA}|{_END}|{_ROUTE}|ACFT|STAGE|FAIRING|IMPACT|LAUNCH)\b"
    r"|(?<![\w.])[A-Z]{1,2}[.)](?!\w)|\n\d\d?[.)]\s|[.]\n\n"
)
"""Words that end a list of corners."""
REMARK = wrappable(r"[-\s,]*[(](?!AREA|ZONE)[^)]{3,80}[)][-\s,]*")
"""A remark in brackets after a corner. The list of corners may go on after it."""
NEW_CLAUSE = wrappable(r"[.,;]|\bAND\b")
"""What sets a circle apart from the area before it, which it might otherwise limit."""

# Circles and corridors.

COUNTS = ["ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE", "TEN"]
_UNIT = r"(?P<miles>NM|(?:NAUTICAL )?MILES?)|(?P<km>KM|KILOMET(?:ER|RE)S?)|MET(?:ER|RE)S"
_DISTANCE = rf"(?P<count>\d{{1,7}}(?:[.]\d\d?)?|{'|'.join(COUNTS)}) (?:{_UNIT})\b"
_ROUND = r"CIRCLE|CIRCULAR|RADIUS|CENT(?:RED?|ER|ERED)"
_FILLER = (
    rf"(?:[-\s:,(]|(?!\s)(?:{_ROUND}|AN?|THE|OF|WITH|AREA|ON|AT|FROM|FM|AROUND|PSN|POSITION|POINTS?"
    r"|COORD|COORDINATES?|FLW|FOLLOWING)\b)"
)
REACH_BEFORE = wrappable(
    rf"(?:\b(?P<word>WI|WITHIN|W[/]I|BOUND(?:ED)? BY|AS|IN AREA|{_ROUND})\b"
    r"|(?<=\b[A-Z][.)])|(?<=:)|^)"
    rf"{_FILLER}{{0,12}}{_DISTANCE}(?P<sides> (?:ON )?(?:(?:EITHER|EACH) SIDE|BOTH SIDES))?"
    rf"{_FILLER}{{1,16}}(?:(?P<line>(?:TRACK|CENTRE|CENTER)?LINE|TRACK)"
    rf"(?:{_FILLER}|(?!\s)(?:JOINING|BETWEEN|CONNECTING)){{0,12}})?$"
)
"""As `WI 5NM RADIUS OF` or `A. 15 MILES OF TRACKLINE JOINING`, up to the first position."""
REACH_AFTER = wrappable(
    rf"(?:[\s,(]|WITH|WI|WITHIN|AND|A){{0,8}}(?P<named>RADIUS (?:OF|[:])? )?{_DISTANCE}"
    r"(?(named)| RADIUS)"
)
"""As `WITH A RADIUS OF 5NM`, straight after a position."""
CENTRE = wrappable(rf"\b(?:{_ROUND}){_FILLER}{{0,12}}$")

# What changes a shape in a way that is not read. Only the group `unread` counts.

_COMPASS = r"(?:(?:NORTH|SOUTH)[-]? (?:EAST|WEST)?|EAST|WEST|[NS][EW]?|[EW])"
_BORDER = r"BDRY|BOUNDA?RY|BORDERS?|FRONTIER|COASTS?|SHORES?|RIVER|PARALLEL|MERIDIAN"
_LENGTH = r"\d{1,7}(?:[.]\d{1,3})? (?:NM|KM|MILES?|MET(?:ER|RE)S|CABLES)\b"
_WORDS = r"(?: (?!AREA|ZONE|WI)[A-Z]{1,16}\b){0,3}? "
_HARMLESS = (
    r"(?:(?:BOUND(?:ED)?|ENCLOSED|DEFINED|FORMED) BY|(?:WI|WITHIN)(?= (?:STRAIGHT )?LINES))"
    r" (?:A|THE)? (?:STRAIGHT|FOLLOWING)? LINES?(?: JOINING)?|(?:AREA|ZONE|LATERAL) BOUNDARY"
    rf"|{_LENGTH} {_COMPASS}\b(?: OF)?|(?:UP TO|BELOW|ABOVE|HEIGHT|APOGEE) {_LENGTH}"
    rf"|EXC(?:EPT)?\b{_WORDS}(?:ACFT|AIRCRAFT|FLTS?|FLIGHTS?|TFC|VESSELS|PERMISSION|CLEARANCE"
    r"|(?:SAT|SATURDAY|SUN|SUNDAY|HOL|HOLIDAY)S?)"
    r"|(?:REMAIN|STAY|KEEP) OUTSIDE|(?<![(])D[)][^)]{0,400}\bE(?=[)])"  # a NOTAM's hours
)


def _unread(words: str) -> re.Pattern[str]:
    """A harmless phrase is matched first, and so hides the words within it."""
    return wrappable(rf"\b(?:{_HARMLESS}|(?P<unread>{words}))(?!(?<=\w)\w)")


UNREAD = _unread(
    r"ARCS?|RADIUS|(?:SEMI)?CIRCLES?|SEMI|(?:ANTI|COUNTER)?CLOCKWISE|ALONG|JOINING|BUFFER"
    r"|(?:COAST|SHORE|TRACK)LINES?|(?:EITHER|EACH) SIDE|(?:\d{1,7} )?(?:MILES?|NM|KM) OF"
    rf"|(?:WI|WITHIN|WIDTH|MARGIN)(?: OF)? {_LENGTH}|{_LENGTH} (?:WIDE|AROUND)"
    r"|EXC|EXCL|EXCLUD(?:ING|E[DS]?)|EXCEPT(?:ING|ION)?|NOT (?:INCL(?:UDING|UDED)?|AFFECTED)"
    rf"|(?:FOLLOW(?:ING|S)?|FLW)\b{_WORDS}(?:{_BORDER})"
    r"|(?:BETWEEN|BTN|FROM) \d{1,3} (?:DEG|DEGREES)|(?:BEARING|RADIAL)S \d{1,3}"
    r"|BOUND(?:ED)? BY(?=[^.]{3,200}[.]\s[B-Z][.])"
)
"""Words that are refused anywhere in a notice."""
UNREAD_AT_END = _unread(r"BOUND(?:ED)? BY")
"""Words that are refused after a notice's last position."""
UNREAD_PREFIX = _unread(
    rf"(?:NOT|WITHOUT|OTHER THAN|APART FROM|OUTSIDE|BEYOND|(?:{_COMPASS}|PART|PORTION) OF"
    rf"|(?:SEA|LAND)WARDS?|{_LENGTH} (?:FROM|FM))\b"
    rf"(?=(?:{_FILLER}|(?!\s)(?:ZONE|BOUND|BOUNDED|DEFINED|BY|AS|WI|WITHIN)\b){{0,16}}$)"
)
"""Words that are refused just before the phrase that introduces an area."""

_NEAR = (
    rf"{_BORDER}|{_LENGTH}|{_COMPASS} OF|{_CLOSING}|THENCE|THEN|VIA|LINES?|EDGE|VOR|DME|NDB|C?CW"
    r"|SECTOR|QUADRANT|HALF|RADIALS?|RDL|BEARINGS?|BRG|AZIMUTHS?|\d{1,3} (?:DEG|DEGREES|[°])"
    r"|ELLIPSE|CORRIDOR|OUTSIDE|BEYOND|LYING|ONLY|MINUS|LESS|PART \d"
)
"""Words that are refused in the clause before or after an area."""
UNREAD_BEFORE = _unread(
    rf"{_NEAR}|{_ROUTE}|TRACK|TRAJECTORY|(?:IN|AT) POSITIONS|TO $|[A-Z]{{2,16}}\sAND $"
)
UNREAD_AFTER = _unread(rf"{_NEAR}|TO THE {_COMPASS}")
UNREAD_BY_A_POINT = _unread(
    rf"{_LENGTH}|\d{{1,7}} M|(?:WI|WITHIN) \d{{1,7}}|{_ROUND}|RAD|AROUND|BOUND|BOUNDED|THENCE"
)
"""Words that are refused beside a lone point, because they make it a centre or a corner."""
NAMED_FIRST = wrappable(r"(?:[-:]|\bBY|\bWI) (?P<name>[A-Z]{5}) (?:[-]|TO) $")
NAMED_LAST = wrappable(
    r"[,]? (?:[-]|TO|AND) (?P<name>[A-Z]{5}(?=[-.,\n]|$| (?:TO|F[)]))|(?<=AND\s)THE [A-Z]+)"
)
"""A waypoint or a landmark in the list, whose position the notice does not give."""

CLAUSE_START = wrappable(rf"\b{_AREA}\b|[.](?=\s\S)|\bE[)]")
CLAUSE_END = wrappable(rf"\b(?:{_END}|{_ROUTE}|ACFT)\b|[.](?!\d| THEN)|\bF[)]")
