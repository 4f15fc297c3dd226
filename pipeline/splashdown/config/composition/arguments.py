"""The command-line arguments that choose a config."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from splashdown.config.reading.inputs import locate
from splashdown.errors import InputError


@dataclass(frozen=True)
class Arguments:
    overrides: list[str]
    multirun: bool
    config_dirs: tuple[Path, ...]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def parse_arguments(argv: list[str]) -> Arguments:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-cd", "--config-dir", action="append", default=[])
    parsed = parser.parse_intermixed_args(argv)
    folders = tuple(locate(folder, Path.cwd()) for folder in parsed.config_dir)
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"--config-dir: {folder} is not a folder")
    return Arguments(parsed.overrides, parsed.multirun, folders)
