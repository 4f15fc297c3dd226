"""The words of a notice that bear on the shape of its areas."""

from splashdown.geography.zone_files.notices.pasted import wrappable

TITLE = wrappable(r"\b(?:NAVAREA [IVX]+|HYDRO[A-Z]{3,4}) \d+[/]\d+(?<!\s.)|\b[A-Z]\d{4}[/]\d\d\b")
NEW_NOTICE = wrappable(
    r"[A-Z]\d{4}[/]\d\d(?= NOTAM[NRC])"
    r"|(?<![^\n])(?<!CANCEL\n)(?:NAVAREA [IVX]+|HYDRO[A-Z]{3,4}) \d+[/]\d+"
)

# Between two positions.

_JOINS = r"(?:[-\s,;/()]|(?!\s)(?:TO|THENCE|AND))*"
_NAME = r"[(](?!COAST|SHORE)[A-Z]{5}[)]"
_LABEL = r"(?:POINT|PSN|PT)? [(]?(?:[A-Z]{1,2}|[A-Z]?\d{1,2})[.):]"
NEXT_CORNER = wrappable(rf"(?: {_NAME}(?= [-,]))?{_JOINS}")
NEXT_CORNER_OR_AREA = wrappable(rf"[,;]? AND |\n\n| {_NAME} ")
NEXT_ITEM = wrappable(rf"[-\s,;.]*(?:AND)? {_LABEL} ")
"""A letter or a number, of an area or of a corner."""
FIRST_ITEM = wrappable(r"\b(?:A|[A-Z]?[0]?[1])[.):]")

_AREA = r"(?:AREAS?|ZONES?|BOUND(?:ED)?|BETWEEN|WI|WITHIN)(?:\d\d?)?"
_END = r"RMKS?|VERTICAL|ALT|ALTITUDE|SFC|GND|CONNECTION|CANCEL|NOTAM[NRC]?"
_ROUTE = r"RTE|ROUTES?|DCT|ALTN"
_CLOSING = r"(?:BACK )?TO [(]?(?:THE )?(?:POINT OF )?(?:START|BEGINNING|ORIGIN)"
CLOSING = wrappable(rf"(?: {_NAME})?[-\s,;.]*(?:THENCE|THEN|AND)? {_CLOSING}")
NEW_SUBJECT = wrappable(
    rf"\b(?:{_AREA}|{_END}|{_ROUTE}|ACFT|STAGE|FAIRING|IMPACT|LAUNCH)\b"
    r"|(?<![\w.])[A-Z]{1,2}[.)](?!\w)|\n\d\d?[.)]\s|[.]\n\n"
)
"""One of these shows that a list of corners is over."""
NEW_CLAUSE = wrappable(r"[.,;]|\bAND\b")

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
    rf"(?:\b(?:WI|WITHIN|W[/]I|BOUND(?:ED)? BY|{_ROUND})\b|(?<=\b[A-Z][.)])|(?<=:)|^)"
    rf"{_FILLER}{{0,12}}{_DISTANCE}(?P<sides> (?:ON )?(?:(?:EITHER|EACH) SIDE|BOTH SIDES))?"
    rf"{_FILLER}{{1,16}}(?:(?P<line>(?:TRACK|CENTRE|CENTER)?LINE|TRACK)"
    rf"(?:{_FILLER}|JOINING|BETWEEN|CONNECTING){{0,12}})?$"
)
REACH_AFTER = wrappable(
    rf"(?:[\s,(]|WITH|WI|WITHIN|AND|A){{0,8}}(?P<named>RADIUS (?:OF|[:])? )?{_DISTANCE}"
    r"(?(named)| RADIUS)"
)
CENTRE = wrappable(rf"\b(?:{_ROUND}){_FILLER}{{0,12}}$")

# What changes a shape in a way that is not read. Only the group `unread` counts.

_COMPASS = r"(?:(?:NORTH|SOUTH)[-]? (?:EAST|WEST)?|EAST|WEST|[NS][EW]?|[EW])"
_BORDER = r"BDRY|BOUNDA?RY|BORDER|FRONTIER|COAST|SHORE|RIVER|PARALLEL|MERIDIAN"
_LENGTH = r"\d{1,7}(?:[.]\d{1,3})? (?:NM|KM|MILES?|MET(?:ER|RE)S)"
_HARMLESS = (
    r"(?:BOUND(?:ED)?|ENCLOSED|DEFINED|FORMED) BY (?:A|THE)? (?:STRAIGHT )?LINES?(?: JOINING)?"
    rf"|{_LENGTH} {_COMPASS}\b(?: OF)?|(?:REMAIN|STAY|KEEP) OUTSIDE"
    r"|EXC(?:EPT)?\b(?: (?!AREA|ZONE|WI)[A-Z]{1,16}\b){0,4}? (?:ACFT|AIRCRAFT|FLTS?|FLIGHTS?|TFC"
    r"|VESSELS|PERMISSION|CLEARANCE|(?:SAT|SATURDAY|SUN|SUNDAY|HOL|HOLIDAY)S?)"
)
_ANYWHERE = (
    r"ARCS?|RADIUS|(?:SEMI)?CIRCLES?|(?:ANTI|COUNTER)?CLOCKWISE|ALONG|JOINING|BUFFER"
    r"|(?:COAST|SHORE|TRACK)LINES?|(?:EITHER|EACH) SIDE|(?:\d{1,7} )?(?:MILES?|NM|KM) OF"
    r"|EXC|EXCL|EXCLUD(?:ING|E[DS]?)|EXCEPT(?:ING|ION)?|NOT INCL(?:UDING|UDED)?"
    rf"|OUTSIDE (?:OF )?(?:THE )?{_AREA}|(?:PART|PORTION) OF (?:THE )?{_AREA}"
    rf"|(?:FOLLOW(?:ING|S)?|FLW)\b(?: [A-Z]{{1,16}}\b){{0,3}}? (?:{_BORDER})"
    r"|(?:BETWEEN|BTN|FROM) \d{1,3} (?:DEG|DEGREES)"
)
_NEAR = (
    rf"{_BORDER}|{_LENGTH}|{_COMPASS} OF|{_CLOSING}|THENCE|THEN|VIA|LINES?|EDGE|VOR|DME|NDB|C?CW"
    r"|SECTOR|QUADRANT|HALF|RADIALS?|RDL|BEARINGS?|BRG|ELLIPSE|CORRIDOR|WIDE|WIDTH"
    r"|OUTSIDE|BEYOND|LYING|MINUS|LESS|PART \d"
)
UNREAD = wrappable(rf"\b(?:{_HARMLESS}|(?P<unread>{_ANYWHERE}))\b")
UNREAD_AFTER = wrappable(rf"\b(?:{_HARMLESS}|(?P<unread>{_NEAR}))\b")
UNREAD_BEFORE = wrappable(
    rf"\b(?:{_HARMLESS}|(?:AREA|ZONE|LATERAL) BOUNDARY"
    rf"|(?P<unread>{_NEAR}|{_ROUTE}|TRACK|TRAJECTORY|(?:IN|AT) POSITIONS|TO $))\b"
)
UNREAD_BY_A_POINT = wrappable(
    rf"\b(?:{_HARMLESS}|(?P<unread>{_LENGTH}|\d{{1,7}} M|{_ROUND}|RAD|AROUND|BOUND|BOUNDED|THENCE))\b"
)
NAMED_FIRST = wrappable(r"(?:[-:]|\bBY|\bWI) (?P<unread>[A-Z]{5}) (?:[-]|TO) $")
NAMED_LAST = wrappable(r" (?:[-]|TO) (?P<unread>[A-Z]{5})(?:[-.,\n]|$| (?:TO|F[)]))")
"""A waypoint as a corner, whose position the notice does not give."""

CLAUSE_START = wrappable(rf"\b{_AREA}\b|[.](?=\s\S)|\bE[)]")
CLAUSE_END = wrappable(rf"\b(?:{_END}|{_ROUTE}|ACFT)\b|[.](?!\d| THEN)|\bF[)]")
