"""`key=value` overrides. Hydra parses the values, except paths and names, which need no quotes."""

import re
from itertools import accumulate, islice
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from hydra.core.override_parser import types
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from splashdown.config.composition.catalogue import SECTIONS, Catalogue, Chain, is_path
from splashdown.config.composition.help import show
from splashdown.config.composition.references import resolve
from splashdown.config.composition.tree import REMOVE
from splashdown.config.limits import MAX_JOBS, MAX_YAML_DEPTH
from splashdown.config.reading.inputs import (
    PATH_KEYS,
    anchor_paths,
    escape,
    last_name,
    locate,
    map_values,
)
from splashdown.errors import InputError
from splashdown.text.messages import suggest

_KEY = re.compile(r"(~|\+{0,2})([\w-]+(?:\.[\w-]+)*)")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_FUNCTION = re.compile(r"(range|choice|glob|interval|sort|shuffle|int|float)\(")


class Setting(NamedTuple):
    key: str
    value: Any
    text: str
    """The value as a label shows it."""
    line: str
    """An override that gives this setting alone."""
    is_swept: bool
    is_choice: bool
    """Whether it chooses a group's option, rather than setting a key."""


def parse_override(line: str, catalogue: Catalogue, folder: Path) -> list[Setting]:
    """One setting, or the several that it sweeps over. Relative paths start from `folder`."""
    written, equals, text = line.partition("=")
    refuse_hydras_own(written.lstrip("~+").lower())
    match = _KEY.fullmatch(re.sub(r"\[(\w+)\]", r".\1", written))
    if not match or not (equals or match[1] == "~"):
        raise InputError(f"{line!r} is not an override: write key=value, with no space around =")
    depths = accumulate(((c in "([{") - (c in ")]}") for c in text), initial=match[2].count("."))
    if max(depths) > MAX_YAML_DEPTH:
        raise InputError(f"{line[:40]}…: nested deeper than the limit of {MAX_YAML_DEPTH} levels")
    is_group = catalogue.is_group(key := match[2].lower())
    if match[1] == "~":
        is_choice = is_group and key not in SECTIONS
        return [Setting(key, None if is_choice else REMOVE, "removed", line, False, is_choice)]
    if not text.strip():
        raise InputError(f"{key} has no value after its =")
    is_name = is_group or last_name(key) in PATH_KEYS
    is_list = key.endswith(".files") and text.startswith("[")
    if is_name and not (is_list or text.startswith("{") or _FUNCTION.match(text)):
        values, is_swept = _names(key, text, folder)
    else:
        values, is_swept = _values(key, text, catalogue)
    settings = []
    for given in values:
        value = anchor_paths({key: given}, folder)[key]
        if key == "trajectory" and str(given).lower().endswith((*_TABLE_SUFFIXES, ".oem")):
            raise InputError(f"trajectory={given}: give a YAML file of its files, frame and bodies")
        if is_group and isinstance(given, str):
            value = _option(resolve({key: given}, {})[key], folder)
        elif key in SECTIONS and given is None:
            raise InputError(f"{key} cannot be null: {suggest('null', catalogue.options(key))}")
        is_plain = isinstance(value, float) or (is_name and isinstance(value, str))
        alone = value if is_plain else show(given) if is_swept else text
        if key == "atmosphere" and str(value).lower().endswith(_TABLE_SUFFIXES):
            value = {"model": "table", "table": escape(value)}
        is_choice = is_group and isinstance(value, str | None)
        settings.append(Setting(key, value, show(given), f"{key}={alone}", is_swept, is_choice))
    return settings


def refuse_hydras_own(key: str, chain: Chain = ()) -> None:
    if re.match(r"hydra($|[./])", key):
        source = f"{chain[-1]}: " if chain else ""
        instead = "output=FOLDER, cluster=slurm, -m KEY=A,B or --config-dir DIR"
        raise InputError(f"{source}{key}: Hydra's own settings are not used; use {instead}")


def _names(key: str, text: str, folder: Path) -> tuple[list[Any], bool]:
    """Commas separate values, unless the text is quoted, is the output, or names a file."""
    if re.fullmatch(r"'[^']*'|\"[^\"]*\"", text):
        return [text[1:-1]], False
    is_whole = key == "output" or (len(text) < 250 and locate(text, folder).exists())
    parts = [text] if is_whole else [p.strip(" '\"") for p in re.split(r",(?![^{]*\})", text)]
    return [None if part == "null" else part for part in parts], len(parts) > 1


def _option(name: str, folder: Path) -> str:
    """The path of a table, or of a YAML file in `folder`. The catalogue looks up anything else."""
    is_here = is_path(name) and locate(name, folder).exists()
    return str(locate(name, folder)) if is_here or name.lower().endswith(_TABLE_SUFFIXES) else name


def _values(key: str, text: str, catalogue: Catalogue) -> tuple[list[Any], bool]:
    """The values that Hydra reads in `text`, and whether they are a sweep."""
    if _FUNCTION.match(text) and "sort(" in text:
        # Hydra 1.3 sorts a range wrongly if its step does not divide its length.
        for inner in re.findall(r"range\([^()]*\)", text):
            text = text.replace(inner, f"choice({show(_values(key, inner, catalogue)[0])[1:-1]})")
    try:
        sweep: Any = OverridesParser.create().parse_override(f"key={text}").value()
    except HydraException as error:
        if text.startswith(("[", "{", "'", '"')) or _FUNCTION.match(text):
            raise InputError(f"{key}={text} cannot be read: {str(error).splitlines()[0]}") from None
        return [text], False
    if isinstance(sweep, types.Glob):
        sweep = types.ChoiceSweep(list=[*sweep.filter(catalogue.options(key))])
    if isinstance(sweep, types.IntervalSweep):
        raise InputError(f"{key}: an interval has no steps; use range(start,stop,step)")
    if not isinstance(sweep, types.ChoiceSweep | types.RangeSweep):
        return [sweep], False
    try:
        each = sweep.range() if isinstance(sweep, types.RangeSweep) else sweep.list
        values = list(islice(each, MAX_JOBS + 1))
    except (HydraException, ValueError) as error:
        raise InputError(f"{key}: {error}") from None
    if not values:
        raise InputError(f"{key}={text} sweeps over no value")
    if sweep.shuffle:
        Random(text).shuffle(values)  # seeded, as every task of a job array must number jobs alike
    return map_values(values, lambda _, v: v.text if isinstance(v, types.QuotedString) else v), True
