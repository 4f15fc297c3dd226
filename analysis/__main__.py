"""Rebuild the paper's tables and figures from its six campaigns, and compare them with it."""

import argparse
import sys
from pathlib import Path

from analysis import comparison, pages, tables
from analysis.cases import read_cases
from analysis.command import exit_status, save
from analysis.figures import paper_figures
from analysis.formats import latex_document, to_latex, to_markdown
from splashdown.report.figures.style import styled
from splashdown.report.files import write
from splashdown.report.tables.table import to_csv, to_terminal

TABLES = {
    "mesh": tables.mesh,
    "noise-levels": tables.noise_levels,
    "monte-carlo": tables.monte_carlo,
    "nominal": tables.nominal_payloads,
    "solve-times": tables.solve_times,
    "side-by-side": comparison.side_by_side,
    "intervals": comparison.intervals,
    "extremes": comparison.extremes,
    "peak-heat-flux": comparison.heat_flux,
}


def rebuild(folder: Path, out: Path, project: Path | None) -> None:
    cases = read_cases(folder)
    built = {name: build(cases) for name, build in TABLES.items()}
    for name, table in built.items():
        for suffix, render in (("md", to_markdown), ("csv", to_csv), ("tex", to_latex)):
            write(out / f"{name}.{suffix}", render(table))
    write(out / "tables.tex", latex_document(list(built.values())))
    blocks = {name: to_markdown(table) for name, table in built.items()}
    compared = ("side-by-side", "nominal", "intervals", "extremes", "peak-heat-flux")
    write(out / "comparison.md", "\n".join(blocks[name] for name in compared))
    with styled():
        for name, figure in paper_figures(cases).items():
            save(figure, out / name)
    if project:
        pages.refresh(project, blocks, (out / "footprint.png").read_bytes())
    print(to_terminal(built["side-by-side"]))
    print(f"Tables and figures: {out}")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m analysis", description=__doc__)
    parser.add_argument("folder", type=Path, help="the output folder of `make paper`")
    parser.add_argument("--out", type=Path, help="where to write (default: FOLDER/analysis)")
    parser.add_argument(
        "--docs",
        type=Path,
        nargs="?",
        const=Path(__file__).parents[1],
        metavar="PROJECT",
        help="also refresh the tables in docs/paper.md, and docs/img/footprint.png",
    )
    arguments = parser.parse_args(argv)
    out = arguments.out or arguments.folder / "analysis"
    return exit_status(lambda: rebuild(arguments.folder, out, arguments.docs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
