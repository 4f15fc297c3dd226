"""The parts of a report, and the one HTML file that shows them, with nothing to fetch or run."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from splashdown.report.figures.style import styled, to_bytes
from splashdown.report.tables.table import Table
from splashdown.text.messages import printable


class Picture:
    """The figure that `draw(*arguments)` gives. It is drawn when it is first shown."""

    def __init__(self, name: str, description: str, draw: Callable[..., Figure], *arguments: Any):
        self.name, self.description, self._draw = name, description, partial(draw, *arguments)

    @cached_property
    def svg(self) -> bytes:
        with styled():
            return to_bytes(self._draw(), "svg")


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
