"""The `splashdown` command: dispatch to a subcommand, and turn failures into exit statuses."""

import atexit
import gc
import logging
import os
import sys
from importlib import import_module

from splashdown.campaign import interrupts
from splashdown.errors import Faults, InputError, SplashdownError
from splashdown.text.messages import printable, suggest

COMMANDS = {
    "init": "write a commented vehicle and mission to start from",
    "check": "validate a config without solving, and print each stage's performance",
    "nominal": "optimise the ascent from the pad",
    "run": "optimise the ascent, then fly a Monte Carlo campaign",
    "report": "make tables, figures and maps from results",
    "export": "write the nominal or a flight as a table, an OEM or KML",
    "recheck": "fly the stored ascent in the day's air, and say GO or NO-GO",
    "replay": "fly one flight of a campaign again, with its guidance log",
    "slurm": "write job scripts for a SLURM cluster",
}
_CONFIGURED = ("check", "nominal", "run")
COLLECTION_THRESHOLD = 100_000
"""New objects between garbage collections. With Python's default, they take a fifth of start-up."""


class _OneLine(logging.Formatter):
    """A warning may quote a name from a file, which a terminal must show and not obey."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        return printable(record.message)


def main(argv: list[str] | None = None) -> int:
    gc.set_threshold(COLLECTION_THRESHOLD)
    atexit.register(gc.freeze)  # or Python spends half a second collecting garbage as it exits
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # spare threads would only spin
    # A terminal without Δ or ° must not cost the user a result.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    if logging.lastResort:
        logging.lastResort.setFormatter(_OneLine())
    try:
        with interrupts.handled():
            status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except Faults as error:
        return _fail(2, *error.args)
    except InputError as error:
        return _fail(2, error)
    except SplashdownError as error:
        return _fail(1, error)
    except KeyboardInterrupt:
        return _fail(1, "interrupted")
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(1, f"{error.filename}: {error.strerror}" if error.filename else error)
    return status


def _dispatch(argv: list[str]) -> int:
    if not argv:
        print(_usage(), file=sys.stderr)
        return 2
    command, *arguments = argv
    if command in ("-h", "--help", "help"):
        print(_usage())
        return 0
    if command == "--version":
        from importlib.metadata import version

        print(f"splashdown {version('splashdown')}")
        return 0
    if command not in COMMANDS:
        raise InputError(f"{command!r} is not a command: {suggest(command, COMMANDS)}")
    if command in _CONFIGURED and any(word.startswith("-") for word in arguments):
        from splashdown.cli.show_config import show_config

        if show_config(arguments):
            return 0
    return import_module(f"splashdown.cli.{command}").main(arguments)


def _usage() -> str:
    commands = "\n".join(f"  {name:<9}{purpose}" for name, purpose in COMMANDS.items())
    return f"""\
usage: splashdown COMMAND [ARGUMENTS]

Launch-vehicle guidance that maximises payload and holds a spent stage's splash-down point.

commands:
{commands}

examples:
  splashdown run campaign.runs=40
  splashdown nominal mission=sso_kourou mission.altitude_km=550
  splashdown run -m algorithm=single_return,multi_return noise=low,high

`splashdown COMMAND --help` says more, and `splashdown --version` gives the version.
Exit status: 0 done; 2 bad input; 1 anything else."""


def _fail(status: int, *lines: object) -> int:
    print("splashdown:", "\n".join(map(printable, lines)), file=sys.stderr)
    return status
