"""The parts of a report, and the one HTML file that shows them, with nothing to fetch or run."""

from base64 import b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from splashdown.report.page.pictures import Picture
from splashdown.report.tables.table import Table
from splashdown.text.messages import printable


class Section(NamedTuple):
    title: str
    parts: Sequence["Part"]
    anchor: str = ""
    answers: Sequence[tuple[str, str]] = ()
    """A job's label and the answer for it."""


Part = str | Table | Picture | Section
"""A paragraph, a table, a figure, or a section that opens on a click."""


def render(**contents: Any) -> str:
    """Fill in report.html.jinja."""
    environment = Environment(
        loader=PackageLoader("splashdown.report", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"base64": lambda data: b64encode(data).decode(), "text": printable}
    environment.tests |= {
        "table": lambda part: isinstance(part, Table),
        "picture": lambda part: isinstance(part, Picture),
    }
    return environment.get_template("report.html.jinja").render(contents)
