"""From a choice of options to one config tree, in the order that Hydra's defaults list gives.

Hydra is handed each file's defaults list alone. Its own loader reads only plain UTF-8, prefers
shipped files to the user's, and keeps global state that a calling Hydra application would share.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra._internal.config_repository import ConfigRepository
from hydra._internal.defaults_list import create_defaults_list
from hydra.core.override_parser.types import Override, OverrideType, ValueType
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from splashdown.config.composition.catalogue import GROUPS, SHIPPED, Catalogue, is_path, named_file
from splashdown.config.composition.tree import Tree, merge
from splashdown.config.reading.yaml_file import YamlFile, read_yaml
from splashdown.errors import InputError

_ENVIRONMENT = ("earth", "atmosphere")
_BRINGERS = ("vehicle", "mission")
_NAMED = ("vehicle", "mission", "noise")
_CHOSEN = "_chosen_"
"""Stands for the user's choice, which as a path may hold what Hydra's names cannot."""
_BENEATH = "_beneath_"
"""Marks the option that a file of the same name hides and builds on."""


@dataclass
class Composition:
    tree: Tree = field(default_factory=dict)
    layers: list[tuple[Path, Tree]] = field(default_factory=list)
    """What each file contributed, so that an error can name the file."""


def compose_groups(catalogue: Catalogue, choices: dict[str, str]) -> Composition:
    repository = _Repository(catalogue, choices)
    overrides = [Override(OverrideType.CHANGE, g, ValueType.ELEMENT, _CHOSEN) for g in choices]
    try:
        order = create_defaults_list(repository, "config", overrides, False, False)
    except (HydraException, OmegaConfBaseException, ValueError, RecursionError) as error:
        cause = "it includes itself" if isinstance(error, RecursionError) else str(error).strip()
        raise InputError(f"{repository.latest}: bad defaults list: {cause}") from None

    composition = Composition()
    for entry in order.defaults:
        group = str(entry.config_path).partition("/")[0]
        file = repository.file(str(entry.config_path))
        layer = _place(file, group)
        if group in _BRINGERS:
            _bring_environment(layer, file, catalogue, set(order.overrides.override_choices))
        for key in GROUPS:
            if isinstance(layer.get(key), str):
                advice = f"defaults: [{{override /{key}: {layer[key]}}}]"
                raise InputError(f"{file.path}: to choose the {key} in a preset, write {advice}")
        if isinstance(layer.get("atmosphere"), dict) and "model" in layer["atmosphere"]:
            composition.tree.pop("atmosphere", None)
        composition.tree = merge(composition.tree, layer)
        composition.layers.append((file.path, layer))
    return composition


def _place(file: YamlFile, group: str) -> Tree:
    """A file's keys at their place in the whole tree."""
    body = dict(file.body)
    if file.is_global or group not in GROUPS or group == "experiment" or group in body:
        return body
    if group in _NAMED:
        body.setdefault("name", file.path.stem)
    brought = [key for key in (*_ENVIRONMENT, "wind") if key in body and group in _BRINGERS]
    return {**{key: body.pop(key) for key in brought}, group: body}


def _bring_environment(layer: Tree, file: YamlFile, catalogue: Catalogue, chosen: set[str]) -> None:
    """A vehicle's or mission's own Earth and air hold, unless the user chose that group."""
    for key in _ENVIRONMENT:
        if key in chosen:
            layer.pop(key, None)
        elif isinstance(layer.get(key), str):
            layer[key] = read_yaml(catalogue.find(key, layer[key], file.path.parent)).body


class _Repository(ConfigRepository):
    def __init__(self, catalogue: Catalogue, choices: dict[str, str]) -> None:
        self.sources = []
        self.catalogue = catalogue
        self.latest = SHIPPED / "config.yaml"
        self.files = {"config": read_yaml(self.latest)}
        self.named_in: dict[str, Path] = {}
        for group, option in choices.items():
            self.files[f"{group}/{_CHOSEN}"] = read_yaml(catalogue.find(group, option, Path.cwd()))
        # A config.yaml of the user's refines the groups, and an experiment refines that.
        for index, folder in enumerate(reversed(catalogue.folders)):
            if path := named_file(folder, "config"):
                self.files[f"config{index}"] = read_yaml(path)
                self.files["config"].defaults.insert(-1, f"config{index}")

    def file(self, config_path: str) -> YamlFile:
        if config_path not in self.files:
            group, _, option = config_path.partition("/")
            self.files[config_path] = read_yaml(self._find(group, option))
        return self.files[config_path]

    def _find(self, group: str, option: str) -> Path:
        parent = self.named_in.get(option, self.latest)
        option = option.replace(_BENEATH, "")
        if group not in GROUPS:
            raise InputError(f"{parent}: defaults names {group}, which is no config group")
        used = [file.path for file in self.files.values()]
        is_own_group = any(
            file.path == parent and key.startswith(f"{group}/") for key, file in self.files.items()
        )
        if is_own_group and not is_path(option) and SHIPPED not in parent.parents:
            sibling = named_file(parent.parent, option)
            if sibling and sibling not in used:
                return sibling
        beside = Path.cwd() if SHIPPED in parent.parents else parent.parent
        try:
            return self.catalogue.find(group, option, beside, used)
        except InputError as error:
            raise InputError(f"{parent}: {error}") from None

    def load_config(self, config_path: str) -> ConfigResult | None:
        if config_path.endswith("/None"):  # how Hydra asks for `group: null`
            return None
        file = self.file(config_path)
        if file.defaults:
            self.latest = file.path
        name = config_path.partition("/")[2]
        listed = [name + _BENEATH if e == name.replace(_BENEATH, "") else e for e in file.defaults]
        for entry in listed:
            for option in entry.values() if isinstance(entry, dict) else [entry]:
                self.named_in[str(option)] = file.path
        is_global = file.is_global or config_path.startswith(("experiment/", "config"))
        header = {"package": "_global_" if is_global else None}
        defaults: Any = OmegaConf.create(listed)
        entries = self._create_defaults_list(config_path, defaults)
        return ConfigResult("splashdown", str(file.path), OmegaConf.create(), header, entries)

    def group_exists(self, config_path: str) -> bool:
        return config_path in GROUPS

    def config_exists(self, config_path: str) -> bool:
        return True
