"""The command-line arguments that choose a config, under Hydra's names."""

import argparse
import re
from pathlib import Path
from typing import NoReturn

from splashdown.config.reading.inputs import locate
from splashdown.errors import InputError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(re.sub(r"^argument -\w+/", "", message))


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-cd", "--config-dir", type=_folder, action="append", default=[])
    parser.add_argument("-cp", "--config-path", type=_folder)
    parser.add_argument("-cn", "--config-name")
    return parser.parse_intermixed_args(argv)


def _folder(written: str) -> Path:
    if not (folder := locate(written, Path.cwd())).is_dir():
        raise argparse.ArgumentTypeError(f"{folder} is not a folder")
    return folder
