"""A stored job's config, with overrides on top."""

from pathlib import Path
from typing import Any

from splashdown.config.composition import references, tree
from splashdown.config.composition.catalogue import PRIMARY, Catalogue
from splashdown.config.composition.groups import Composition
from splashdown.config.composition.overrides import parse_override
from splashdown.config.reading.inputs import collect_tables, locate, map_paths
from splashdown.errors import InputError
from splashdown.model.run import SAMPLED_AIR


def amended(
    config: dict[str, Any], inputs: dict[str, str], overrides: list[str]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The config and its input files. A group that is chosen replaces the stored one."""
    catalogue, changes = Catalogue(), dict[str, Any]()
    config = dict(config)
    for line in overrides:
        setting, *others = parse_override(line, catalogue, Path.cwd())
        if others or setting.value is tree.REMOVE:
            raise InputError(f"{line}: give one value, or null")
        key, value = setting.key, setting.value
        if setting.is_choice:
            value, config[key] = Composition(catalogue, PRIMARY, ((key, value),), ()).tree[key], {}
        tree.assign(changes, key.split("."), value)
    changes = map_paths(references.resolve(changes, {}), lambda _, x: str(locate(x, Path.cwd())))
    kept = {
        name: text
        for name, text in inputs.items()
        if name != SAMPLED_AIR or "atmosphere" not in changes
    }
    changes, inputs = collect_tables(changes, kept)
    for key, value in changes.items():
        tree.assign(config, [key], value)
    return config, inputs
