"""The report as one HTML file, with no script and nothing to fetch."""

from base64 import b64encode
from collections.abc import Callable

from jinja2 import Environment, PackageLoader, StrictUndefined

from splashdown.report.page.contents import Picture, Section
from splashdown.report.page.verdict import Verdict
from splashdown.report.tables.table import Table
from splashdown.text.messages import printable


def render(
    title: str,
    headline: Verdict | None,
    warnings: list[str],
    opening: list[str | Table],
    sections: list[Section],
    shown: Callable[[Table], Table],
) -> str:
    """`shown` gives the part of a table that a reader sees."""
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
    template = environment.get_template("report.html.jinja")
    return template.render(
        title=title,
        headline=headline,
        warnings=warnings,
        opening=opening,
        sections=sections,
        shown=shown,
    )
