"""The parser of each command's arguments. It imports nothing slow, so that --help is quick."""

import argparse
from typing import Any, NoReturn

from splashdown.text.messages import printable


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
