"""Hydra's `key=value` overrides, with paths and names that need no inner quotes."""

import json
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, QuotedString
from hydra.errors import HydraException

from splashdown.config.composition.catalogue import GROUPS, Catalogue, is_path
from splashdown.config.limits import MAX_JOBS
from splashdown.config.reading.inputs import PATH_KEYS, anchor_paths, locate
from splashdown.errors import InputError
from splashdown.text import suggest

_KEY = re.compile(r"(~|\+{0,2})([\w-]+(?:\.[\w-]+)*)(?:=(.*))?", re.DOTALL)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_SWEEP_FUNCTION = re.compile(r"(range|choice|glob|interval|sort|shuffle|int|float)\(")

REMOVE = object()
"""The value of `~key`."""


@dataclass(frozen=True)
class Setting:
    key: str
    value: Any
    text: str
    """The value as a label shows it."""


@dataclass(frozen=True)
class Axis:
    """One override: a setting, or the several that it sweeps over."""

    key: str
    settings: tuple[Setting, ...]
    is_sweep: bool


def parse_override(line: str, catalogue: Catalogue, folder: Path) -> Axis:
    """`folder` is what relative paths start from."""
    match = _KEY.fullmatch(re.sub(r"^([^=]*)", _dotted_indices, line, count=1))
    if not match or (match[3] is None and match[1] != "~"):
        raise InputError(f"{line!r} is not an override: write key=value, with no space around =")
    prefix, key, text = match[1], match[2].lower(), match[3]
    if prefix == "~":
        return Axis(key, (Setting(key, REMOVE, "removed"),), is_sweep=False)
    if key.split(".")[0] == "hydra":
        raise InputError(f"{key}: Hydra's own settings are not used; output=FOLDER places results")
    if not text.strip():
        raise InputError(f"{key} has no value after its =")

    names_file = key.rpartition(".")[2] in PATH_KEYS
    if (names_file or key in GROUPS) and not text.startswith(("{", "glob(", "choice(")):
        values: list[Any] = list(_split_paths(key, text, folder))
        is_sweep = len(values) > 1
        if None in values and key in GROUPS and key != "experiment":
            raise InputError(f"{key} cannot be null: {suggest('null', catalogue.options(key))}")
    else:
        values, is_sweep = _hydra_values(key, text, catalogue)
    return Axis(key, tuple(_setting(key, value, names_file, folder) for value in values), is_sweep)


def _dotted_indices(key: re.Match[str]) -> str:
    return re.sub(r"\[(\w+)\]", r".\1", key[0])


def _split_paths(key: str, text: str, folder: Path) -> list[str | None]:
    """Commas part the values, unless the whole is quoted, is the output, or is a file."""
    if re.fullmatch(r"'[^']*'|\"[^\"]*\"", text):
        return [text[1:-1]]
    is_whole = key == "output" or (len(text) < 250 and locate(text, folder).exists())
    parts = [text] if is_whole else [part.strip(" '\"") for part in text.split(",")]
    return [None if part == "null" else part for part in parts]


def _hydra_values(key: str, text: str, catalogue: Catalogue) -> tuple[list[Any], bool]:
    try:
        override = OverridesParser.create().parse_override(f"key={text}")
    except HydraException as error:
        if text.startswith(("[", "{", "'", '"')) or _SWEEP_FUNCTION.match(text):
            cause = str(error).splitlines()[0]
            raise InputError(f"{key}={text} cannot be read: {cause}") from None
        return [text], False
    if not override.is_sweep_override():
        return [override.value()], False
    values = _sweep_values(key, override, catalogue)
    if not values:
        raise InputError(f"{key}={text} sweeps over no value")
    return values, True


def _sweep_values(key: str, override: Override, catalogue: Catalogue) -> list[Any]:
    sweep = override.value()
    if isinstance(sweep, Glob):
        return sweep.filter(catalogue.options(key))
    if not override.is_discrete_sweep():
        raise InputError(f"{key}: an interval has no steps; use range(start,stop,step)")
    try:
        return [_plain(value) for value in islice(override.sweep_iterator(), MAX_JOBS + 1)]
    except (HydraException, ValueError) as error:
        raise InputError(f"{key}: {error}") from None


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _setting(key: str, value: Any, names_file: bool, folder: Path) -> Setting:
    text = _show(value)
    if not isinstance(value, str):
        return Setting(key, anchor_paths(value, folder), text)
    if key == "atmosphere" and value.lower().endswith(_TABLE_SUFFIXES):
        return Setting(key, {"model": "table", "table": str(locate(value, folder))}, text)
    if names_file or (key in GROUPS and is_path(value) and locate(value, folder).exists()):
        return Setting(key, str(locate(value, folder)), text)
    return Setting(key, value, text)


def _show(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_show, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return str(value)
