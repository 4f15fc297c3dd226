"""`splashdown slurm`: write out the SLURM job scripts, set up for this installation."""

import argparse
import re
import shlex
import sys
from pathlib import Path

from splashdown.cli.parser import Parser
from splashdown.errors import InputError

SCRIPTS = ("campaign.sbatch", "sweep.sh", "report.sbatch")
_SHORTEST_TIME = 5
"""Minutes. A job requeues itself one to two minutes before its limit."""

_DESCRIPTION = """\
Write SLURM job scripts that call this installation of splashdown:

  sbatch DIR/campaign.sbatch OUTPUT [KEY=VALUE ...]   one campaign, resumed after each time limit
  DIR/sweep.sh OUTPUT KEY=A,B ...                     a sweep as a job array, then its report"""


def main(argv: list[str]) -> int:
    parser = Parser("slurm", _DESCRIPTION)
    add = parser.add_argument
    add("folder", type=Path, nargs="?", default=Path("slurm"), metavar="DIR", help="default: slurm")
    add("--partition", type=_name, help="default: the cluster's")
    add("--account", type=_name, help="default: the cluster's")
    add("--cores", type=_positive, help="of each campaign's job; default: 8")
    add("--wall-time-min", type=_minutes, metavar="MINUTES", help="of that job; default: 240")
    add("--setup", action="append", default=[], metavar="LINE", help="a shell line to run first")
    add("--force", action="store_true", help="overwrite scripts that differ")
    options = parser.parse_args(argv)

    scripts = {options.folder / name: _render(name, options) for name in SCRIPTS}
    try:
        for path, text in scripts.items():
            if not options.force and path.exists() and path.read_bytes() != text:
                raise InputError(f"{path} exists and differs; give another folder, or --force")
        options.folder.mkdir(parents=True, exist_ok=True)
        for path, text in scripts.items():
            path.write_bytes(text)
            path.chmod(path.stat().st_mode | 0o111)
            print(path)
    except OSError as error:
        raise InputError(f"cannot write to {options.folder}: {error.strerror}") from error
    return 0


def _templates() -> Path:
    """A wheel carries them in the package; a checkout has them at its root."""
    package = Path(__file__).resolve().parents[1]
    return package / "slurm" if (package / "slurm").is_dir() else package.parents[1] / "slurm"


def _render(name: str, options: argparse.Namespace) -> bytes:
    directives = {"partition": options.partition, "account": options.account}
    if name == "campaign.sbatch":
        directives |= {"cpus-per-task": options.cores, "time": options.wall_time_min}
    given = {
        f"#SBATCH --{key}=": str(value) for key, value in directives.items() if value is not None
    }
    lines = []
    for line in (_templates() / name).read_text(encoding="utf-8").splitlines():
        if line.startswith("#SBATCH --job-name="):
            lines += [line, *(start + value for start, value in given.items())]
        elif line.startswith("splashdown=("):
            lines += [*options.setup, f"splashdown=({shlex.join(_command())})"]
        elif not line.startswith(tuple(given)):
            lines.append(line)
    return "\n".join([*lines, ""]).encode(errors="surrogateescape")


def _command() -> list[str]:
    script = Path(sys.executable).with_name("splashdown")
    return [str(script) if script.exists() else str(Path(sys.argv[0]).absolute())]


def _name(text: str) -> str:
    from splashdown.campaign.settings import NAME  # slow to import, and --help must be quick

    if not re.fullmatch(NAME, text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a name without spaces")
    return text


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _minutes(text: str) -> int:
    if _positive(text) < _SHORTEST_TIME:
        raise argparse.ArgumentTypeError(f"a job needs at least {_SHORTEST_TIME} minutes")
    return int(text)
