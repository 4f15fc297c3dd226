"""A table as Markdown and as LaTeX. A `str` cell stays text."""

import re
import unicodedata
from collections.abc import Sequence

from splashdown.report.tables.table import Cell, Number, Table
from splashdown.text.messages import printable


def to_markdown(table: Table) -> str:
    def line(cells: Sequence[Cell]) -> str:
        return "| " + " | ".join(_markdown(cell) for cell in cells) + " |"

    rule = "|" + "|".join("--:" if numeric else "---" for numeric in table.numeric) + "|"
    lines = [f"**{_markdown(table.title)}**", "", line(table.columns), rule, *map(line, table.rows)]
    return "\n".join([*lines, "", _markdown(table.note)]).rstrip() + "\n"


def _markdown(cell: Cell) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", printable(cell))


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
