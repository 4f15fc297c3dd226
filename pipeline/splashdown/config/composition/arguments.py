"""The command-line arguments that choose a config, under Hydra's names."""

import argparse
from pathlib import Path
from typing import NoReturn

from splashdown.config.reading.inputs import locate
from splashdown.errors import InputError


class ConfigParser(argparse.ArgumentParser):
    def __init__(self) -> None:
        super().__init__(add_help=False, allow_abbrev=False)
        self.add_argument("overrides", nargs="*")
        self.add_argument("-m", "--multirun", action="store_true")
        self.add_argument("-cd", "--config-dir", type=_folder, action="append", default=[])
        self.add_argument("-cp", "--config-path", type=_folder)
        self.add_argument("-cn", "--config-name")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; --help lists the flags, and --cfg job prints the config")


def _folder(written: str) -> Path:
    if not (folder := locate(written, Path.cwd())).is_dir():
        raise InputError(f"{folder} is not a folder")
    return folder
