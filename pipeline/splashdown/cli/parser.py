"""The parser of each command's arguments. It imports nothing slow, so that --help is quick."""

import argparse
from typing import Any, NoReturn

from splashdown.errors import InputError
from splashdown.text.messages import printable

LAW_KEY = "algorithm.law="


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str, **options: Any) -> None:
        super().__init__(
            prog=f"splashdown {command}",
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            **options,
        )

    def error(self, message: str) -> NoReturn:
        """The message may quote an argument, which a terminal must show and not obey."""
        super().error(printable(message))


class JobParser(Parser):
    """Leaves the overrides, and the options that go with them, to `compose_jobs`."""

    def __init__(self, command: str, description: str) -> None:
        usage = "%(prog)s [options] [KEY=VALUE ...]"
        super().__init__(command, description, usage=usage, allow_abbrev=False)

    def format_help(self) -> str:
        from splashdown.config.compose import overrides_help

        return f"{super().format_help()}\n{overrides_help().rstrip()}\n"


def add_law(parser: Parser) -> None:
    """For a command that flies a stored campaign's flights again."""
    parser.add_argument(
        "override",
        nargs="?",
        metavar=f"{LAW_KEY}MODULE:CLASS",
        help="the law that flew the campaign, if one did: it is imported only when named here",
    )
    parser.add_argument("--law", metavar="MODULE:CLASS", help="another way to name that law")


def named_law(options: argparse.Namespace) -> str | None:
    if (override := options.override) is None:
        return options.law
    if not override.startswith(LAW_KEY):
        raise InputError(f"{override}: this flies the stored config, and takes only {LAW_KEY}")
    law = override.removeprefix(LAW_KEY)
    if options.law not in (None, law):
        raise InputError(f"--law {options.law} and {override} name two laws; give one")
    return None if law == "null" else law
