"""The groups and keys, for `--help`."""

import json
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from typing import Any, get_args, get_origin

from splashdown.config.composition.catalogue import GROUPS, PRIMARY, SHIPPED, Catalogue
from splashdown.config.keys.schema import Config, GridConfig
from splashdown.config.keys.trajectory import TrajectoryConfig
from splashdown.config.keys.validate import hints_of
from splashdown.model.keys import default_of

_INTRODUCTION = """\
overrides:
  GROUP=NAME          choose from a group below, or give your own file: vehicle=mine.yaml
  KEY=VALUE           set a key below: mission.altitude_km=600
  -m KEY=A,B,C        sweep, one folder a job; also KEY='range(START,STOP,STEP)'
  --config-dir DIR    look in DIR/GROUP/ first
  --config-name NAME  start from your own primary config, by name or path
  --config-path DIR   where that is; OUTPUT/.hydra repeats a run
  --cfg job           print the config and stop; also --resolve and --package KEY
  output=FOLDER       where results go (default: a new folder under outputs/);
                      the same folder again resumes
"""


def overrides_help() -> str:
    """Each group with its options, and each key with its value when nothing is overridden."""
    primary = (catalogue := Catalogue()).read(PRIMARY).defaults
    chosen = {g: name for entry in primary if isinstance(entry, dict) for g, name in entry.items()}
    lines = [_INTRODUCTION, "groups (default first):"]
    for group in GROUPS:
        options = sorted(catalogue.options(group), key=lambda name: name != chosen[group])
        names = ["(none)"] * (not chosen[group]) + (options or ["your own file"])
        lines.append(f"  {group:<12}{', '.join(names)}")
    lines.append("\nkeys (N is an item's name, or its position from 0):")
    for name, section in (hints_of(Config) | {"trajectory": TrajectoryConfig}).items():
        if not is_dataclass(section):
            (field,) = (field for field in fields(Config) if field.name == name)
            lines.append(f"  {f'{name}={show(default_of(field))}':<42} {field.metadata['help']}")
            continue
        values = {"name": chosen[name]} if chosen.get(name) else {}
        if chosen.get(name):
            values |= catalogue.read(SHIPPED / name / f"{chosen[name]}.yaml").body
        lines += [f"  {key:<42} {text}".rstrip() for key, text in _keys(section, name, values)]
    return "\n".join(lines)


def _keys(section: Any, prefix: str, values: dict[str, Any] | None) -> Iterator[tuple[str, str]]:
    """`values` is None inside a list, where no one value can be shown."""
    for field in fields(section):
        key, hint = f"{prefix}.{field.name}", hints_of(section)[field.name]
        help = field.metadata.get("help", "")
        if hint is GridConfig:
            grid = default_of(field)
            yield f"{key}.segments={grid.segments} .order={grid.order}", help
        elif is_dataclass(hint):
            yield from _keys(hint, key, values and values.get(field.name, {}))
        elif get_origin(hint) is list and is_dataclass(get_args(hint)[0]):
            yield key, help
            yield from _keys(get_args(hint)[0], f"{key}.N", None)
        elif field.metadata.get("lists_keys"):
            yield key, help
            yield from _keys(get_args(hint)[0], key, None)
        else:
            value = MISSING if values is None else values.get(field.name, default_of(field))
            yield key if value is MISSING else f"{key}={show(value)}", help


def show(value: Any) -> str:
    """As it is typed."""
    if isinstance(value, list):
        return f"[{','.join(map(show, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
