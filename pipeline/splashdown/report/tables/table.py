"""A table, and its text as Markdown, CSV, LaTeX and for the terminal. A `str` cell stays text."""

import csv
import io
import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import SupportsFloat

from rich.cells import cell_len

from splashdown.text.messages import printable
from splashdown.text.rounding import rounded_down, rounded_up


@dataclass(frozen=True)
class Number:
    value: SupportsFloat
    style: str = ".0f"
    """A format specification."""

    @classmethod
    def at_most(cls, value: float, style: str = ".0f") -> "Number":
        """An upper bound, which is rounded up."""
        return cls(rounded_up(value, style), style)

    @classmethod
    def at_least(cls, value: float, style: str = ".0f") -> "Number":
        return cls(rounded_down(value, style), style)

    @property
    def known(self) -> bool:
        return math.isfinite(self.value)

    def __str__(self) -> str:
        if not self.known:
            return "–"
        text = format(float(self.value), self.style)
        return text if float(text) else format(0.0, self.style)  # never "-0.0"


Cell = str | Number


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    lead: int = 0
    """Leading columns that a reader sees only in the first of a job's rows."""

    @property
    def repeated(self) -> list[int]:
        """For each row, how many leading cells only repeat those above."""
        jobs = [None, *(row[0] for row in self.rows)]
        return [self.lead if above == job else 0 for above, job in pairwise(jobs)]

    @property
    def numeric(self) -> list[bool]:
        return [
            any(isinstance(row[column], Number) for row in self.rows)
            for column in range(len(self.columns))
        ]


def to_terminal(table: Table) -> str:
    lines = [list(map(printable, table.columns))]
    for row, blank in zip(table.rows, table.repeated, strict=True):
        first, *rest = zip_longest(*map(_folded, [*[""] * blank, *row[blank:]]), fillvalue="")
        lines += [list(first), *([f"  {part}" if part else "" for part in line] for line in rest)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    numeric = table.numeric

    def padded(text: str, column: int) -> str:
        padding = " " * (widths[column] - cell_len(text))
        return padding + text if numeric[column] else text + padding

    body = ["  ".join(padded(text, i) for i, text in enumerate(line)).rstrip() for line in lines]
    return "\n".join([table.title, *body]) + "\n"


def _folded(cell: Cell) -> list[str]:
    text = printable(cell)
    return textwrap.wrap(text, 56, break_long_words=False, break_on_hyphens=False) or [""]


def to_markdown(table: Table) -> str:
    def line(cells: Sequence[Cell]) -> str:
        return "| " + " | ".join(_markdown(cell) for cell in cells) + " |"

    rule = "|" + "|".join("--:" if numeric else "---" for numeric in table.numeric) + "|"
    lines = [f"**{_markdown(table.title)}**", "", line(table.columns), rule, *map(line, table.rows)]
    return "\n".join([*lines, "", _markdown(table.note)]).rstrip() + "\n"


def _markdown(cell: Cell) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", printable(cell))


def to_csv(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_MINIMAL)
    writer.writerows([_csv(cell) for cell in row] for row in (table.columns, *table.rows))
    return text.getvalue()


def _csv(cell: Cell) -> str:
    if isinstance(cell, Number):
        return str(cell) if cell.known else ""
    # A spreadsheet runs a cell that starts so, and in many locales it starts one at a semicolon.
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@])', r"\1'", printable(cell))


LATEX = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{letter: "{" + letter + "}" for letter in "[]*`"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "-": "-{}",
    "–": "--",
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "†": r"\dag{}",
    "‰": r"\textperthousand{}",
    "α": r"$\alpha$",
    "σ": r"$\sigma$",
    "Δ": r"$\Delta$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True)
)


def to_latex(table: Table) -> str:
    """A `table` environment for `latex_document`, or for any that loads its two packages."""

    def line(cells: Sequence[Cell]) -> str:
        return " & ".join(map(_latex, cells)) + r" \\"

    alignment = "".join("r" if numeric else "l" for numeric in table.numeric)
    lines = [
        r"\begin{table}[!ht]\centering",
        rf"\caption{{{_latex(table.title)}}}\medskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}\toprule",
        line(table.columns) + r" \midrule",
        *map(line, table.rows),
        r"\bottomrule\end{tabular}}",
        rf"\par\medskip{{\footnotesize {_latex(table.note)}\par}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def latex_document(tables: Sequence[Table]) -> str:
    preamble = [
        r"\documentclass{article}",
        r"\usepackage{booktabs,graphicx}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\begin{document}",
    ]
    return "\n".join([*preamble, *map(to_latex, tables), "\\end{document}\n"])


def _latex(cell: Cell) -> str:
    if isinstance(cell, Number) and cell.known:
        return str(cell).replace("-", "$-$")
    return "".join(map(_latex_letter, unicodedata.normalize("NFC", printable(cell))))


def _latex_letter(letter: str) -> str:
    if letter in LATEX or letter.isascii():
        return LATEX.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and len(marks) == 1 and marks[0] in LATEX_ACCENTS:
        return f"\\{LATEX_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"  # pdfLaTeX stops at a letter that it has no glyph for
