"""XML of bounded depth and size, with the line of each element, which ElementTree forgets."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

MAX_DEPTH = 100
MAX_ELEMENTS = 500_000


class BadXml(ValueError):
    def __init__(self, line: int, complaint: str) -> None:
        super().__init__(complaint)
        self.line = line


def parse_xml(text: str) -> Element:
    """Tags lose their namespace, and attributes' names their capitals."""
    builder, parser, depth, count = TreeBuilder(), expat.ParserCreate(), 0, 0
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        line, depth, count = parser.CurrentLineNumber + skipped, depth + 1, count + 1
        if depth > MAX_DEPTH:
            raise BadXml(line, f"it is nested deeper than the limit of {MAX_DEPTH} levels")
        if count > MAX_ELEMENTS:
            raise BadXml(line, f"it has more than the limit of {MAX_ELEMENTS:,} elements")
        lowered = {name.lower(): value for name, value in attributes.items()}
        builder.start(tag.rpartition(":")[2], lowered | {"line": str(line)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_declaration(*_: object) -> None:
        """An entity or a default attribute is copied at each use, and can expand to gigabytes."""
        raise BadXml(parser.CurrentLineNumber + skipped, "it declares an entity or an attribute")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_declaration
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"{expat.ErrorString(error.code)} at column {error.offset + 1}"
        if "&" in text.lstrip().split("\n", error.lineno)[error.lineno - 1][: error.offset + 1]:
            cause += "; write & as &amp;"
        raise BadXml(error.lineno + skipped, cause) from None
    return builder.close()


def line_of(element: Element) -> int:
    return int(element.attrib["line"])
