import csv
import io
import subprocess

import numpy as np
import pytest
from analysis.formats import latex_document, to_markdown
from markdown_it import MarkdownIt

from splashdown.report.tables.table import Number, Table, to_csv, to_terminal

NAMES = [
    "=SUM(A1)",
    " @cmd",
    "-1;+2",
    r"\undefined{x} 50% & $5 #1 a_b ^~ }",
    "[3pt] *é ő 火箭*",
    "<b>bold</b> | `code` [link](x) &amp;",
    "two\nlines \x1b[31m",
]
TABLE = Table("Names", ["Name", "σ °"], [[name, Number(-1.5, ".1f")] for name in NAMES])


def test_csv_holds_no_formula_and_keeps_negative_numbers():
    _, *rows = csv.reader(io.StringIO(to_csv(TABLE)))
    assert [row[0] for row in rows[:4]] == ["'=SUM(A1)", "' @cmd", "'-1;'+2", NAMES[3]]
    assert [row[1] for row in rows] == ["-1.5"] * len(NAMES)


def test_markdown_renders_names_as_text():
    tokens = MarkdownIt().enable("table").parse(to_markdown(TABLE))
    cells = [token.children for token in tokens if token.type == "inline"][3::2]
    assert {part.type for cell in cells for part in cell} == {"text"}
    assert [cell[0].content for cell in cells[:6]] == [name.strip() for name in NAMES[:6]]


def test_the_terminal_gets_no_control_characters():
    text = to_terminal(TABLE)
    assert "\x1b" not in text
    assert len(text.splitlines()) == 3 + len(NAMES)


def test_unknown_numbers_and_negative_zero():
    assert [str(Number(value, ".1f")) for value in (np.nan, np.inf, -0.01)] == ["–", "–", "0.0"]


@pytest.mark.latex
def test_latex_compiles_with_any_name(tmp_path):
    (tmp_path / "names.tex").write_text(latex_document([TABLE]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "names.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert r"\textbackslash{}undefined\{x\} 50\% \& \$5" in (tmp_path / "names.tex").read_text()


def test_the_terminal_names_a_job_once_and_csv_on_every_row():
    rows = [["a", "x"], ["a", "y"], ["b", "x"]]
    table = Table("Zones", ["Job", "Rule"], rows, lead=1)
    assert to_terminal(table).splitlines()[3:] == ["a    x", "     y", "b    x"]
    assert to_csv(table).splitlines()[1:] == ["a,x", "a,y", "b,x"]
