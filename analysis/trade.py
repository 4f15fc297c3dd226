"""Draw payload against footprint for a sweep of campaigns, with the paper's case H added."""

import argparse
import sys
from pathlib import Path

from analysis import published
from analysis.command import exit_status, save
from analysis.formats import to_markdown
from splashdown.errors import InputError
from splashdown.report.figures.style import styled
from splashdown.report.figures.trade import SCORED, TradePoint, trade, trade_points
from splashdown.report.files import write
from splashdown.report.measures.flights import read_flights
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables import nominal, overview
from splashdown.report.tables.table import to_csv, to_terminal


def published_points() -> list[TradePoint]:
    return [
        TradePoint(
            algorithm,
            {"algorithm": f"{algorithm}, published", SCORED: str(published.FLIGHTS)},
            published.PAYLOAD[algorithm, "H"],
            published.LATITUDE[algorithm, "H"],
            hollow=True,
        )
        for algorithm in published.ALGORITHMS
    ]


def draw(folder: Path, out: Path) -> None:
    results, failures = find_jobs([folder])
    campaigns = read_flights(results)
    if not campaigns:
        raise InputError(f"{folder} holds no campaign")
    # The paper gives its footprint only as a latitude.
    points = trade_points(campaigns, lambda flights: flights["splashdown_latitude"])
    with styled():
        figure = trade(points + published_points(), "Footprint: σ of the splash-down latitude (°)")
        save(figure, out / "trade")
    summary = overview.summary(campaigns)
    write(out / "trade.md", to_markdown(summary))
    write(out / "trade.csv", to_csv(summary))
    print(to_terminal(summary))
    if failures:
        print(to_terminal(nominal.failed_jobs(failures)))
    print(f"Figure: {out / 'trade.png'}")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m analysis.trade", description=__doc__)
    parser.add_argument("folder", type=Path, help="the output folder of the sweep")
    parser.add_argument("--out", type=Path, help="where to write (default: FOLDER/analysis)")
    arguments = parser.parse_args(argv)
    out = arguments.out or arguments.folder / "analysis"
    return exit_status(lambda: draw(arguments.folder, out))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
