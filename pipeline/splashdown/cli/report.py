"""`splashdown report`: tables, figures and maps from result files."""

import argparse
from contextlib import suppress
from pathlib import Path
from typing import Any

from splashdown.cli.parser import Parser
from splashdown.errors import InputError
from splashdown.text.messages import printable

_DESCRIPTION = """\
Print the statistics of campaigns or nominal ascents. Write report.html, the footprint and the
hazard areas as GeoJSON and KML, draft notices, and each table and figure. Nothing is flown.

examples:
  splashdown report outputs/paper --zones range.geojson
  splashdown report outputs/range --window 2027-01-15T23:30/2027-01-16T01:00 --buffer-nm 5"""
_NOTICE_OPTIONS = (
    ("window", "START/END", "the launch window, in ISO 8601 and UTC, which dates the notices"),
    ("buffer-nm", "MILES", "nautical miles to add round each notice's area"),
    ("fir", "CODE", "the NOTAM's flight information region, such as SOOO"),
    ("navarea", "SERIES", "the maritime warning's series, such as IV or HYDROARC"),
)


def main(argv: list[str]) -> int:
    parser = Parser("report", _DESCRIPTION)
    parser.add_argument(
        "paths",
        metavar="PATH",
        type=Path,
        nargs="+",
        help="a campaign.nc or nominal.nc, or a folder with such files in it or under it",
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        help="where to write (default: the folder of a single PATH, or ./report for several)",
    )
    parser.add_argument(
        "--zones",
        metavar="FILE",
        type=Path,
        help="allowed, keep-out and no-overflight zones to check, beside the mission's own",
    )
    parser.add_argument(
        "--containment",
        metavar="P",
        type=_probability,
        help="the share of flights that a hazard area holds (default: hazard.containment)",
    )
    for option, name, help in _NOTICE_OPTIONS:
        parser.add_argument(f"--{option}", metavar=name, help=help)
    arguments = parser.parse_intermixed_args(argv)

    from splashdown.report.api import write_report  # slow to import, and --help must be quick

    out = arguments.out or _default_folder(arguments.paths)
    report = _report_keys(arguments)
    print(write_report(arguments.paths, out, arguments.zones, arguments.containment, report))
    print(f"\nReport: {printable(out / 'report.html')}")
    return 0


def _report_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keys of `report` that the options overrule."""
    from splashdown.config.keys.schema import ReportConfig
    from splashdown.config.keys.validate import BadKey, validate

    keys = (option.replace("-", "_") for option, _, _ in _NOTICE_OPTIONS)
    given = {key: value for key in keys if (value := getattr(arguments, key)) is not None}
    try:
        checked = validate(ReportConfig, given)
    except BadKey as error:
        raise InputError(f"--{error.key.replace('_', '-')} {error.args[1]}") from None
    return {key: getattr(checked, key) for key in given}


def _probability(text: str) -> float:
    with suppress(ValueError):
        if 0.5 <= float(text) < 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be at least 0.5 and below 1, like 0.97, not {text!r}")


def _default_folder(paths: list[Path]) -> Path:
    if len(paths) > 1:
        return Path("report")
    return paths[0] if paths[0].is_dir() else paths[0].parent
