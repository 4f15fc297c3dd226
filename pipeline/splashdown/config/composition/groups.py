"""From a choice of options to one config tree, and the file that each of its keys came from."""

from pathlib import Path
from typing import Any

from splashdown.config.composition.catalogue import GROUPS, PRIMARY, SECTIONS, Catalogue, Chain
from splashdown.config.composition.defaults import Defaults
from splashdown.config.composition.overrides import refuse_hydras_own
from splashdown.config.composition.tree import Tree, assign
from splashdown.config.reading.inputs import flatten
from splashdown.errors import InputError

_BRINGS = {
    "vehicle": ("earth", "atmosphere", "noise"),
    "mission": ("earth", "atmosphere", "noise"),
    "noise": ("algorithm",),
}
"""The groups that a file of each group may choose, unless the user does."""
_LATER = ("noise", "algorithm")
"""These groups are composed after the file that names them, so it has to change the choice."""


class Composition:
    def __init__(
        self, catalogue: Catalogue, primary: Path, chosen: tuple[tuple[str, Any], ...], named: bool
    ) -> None:
        """`named`: whether the command line chooses the algorithm by the key `algorithm.name`."""
        defaults = Defaults(catalogue, primary, choices := dict(chosen))
        for group in _LATER:
            if (option := _brought(defaults, group)) and not (named and group == "algorithm"):
                defaults = Defaults(catalogue, primary, choices := choices | {group: option})
        self.tree: Tree = {}
        self._layers: list[tuple[Path, Tree]] = []
        spelt_out = set(SECTIONS) & set(defaults.added) & defaults.overridden
        for group, chain, package in defaults.files:
            if group in spelt_out and chain[0] != primary:  # what is chosen replaces it whole
                spelt_out.remove(group)
                self.tree.pop(group, None)
            self._layers.append((chain[-1], _layer(defaults, group, package, chain)))
            for key, value in self._layers[-1][1].items():
                assign(self.tree, [key], value)
        if absent := [g for g in SECTIONS if g in defaults.added and g not in self.tree]:
            advice = "to build on the shipped config, write defaults: [config, _self_]"
            raise InputError(f"{primary} sets no {' or '.join(absent)}: {advice}")

    def source(self, key: str) -> Path | None:
        """The file that set `key` or, for a missing key, that should have."""
        for sought in (f"{key}.", f"{key.partition('.')[0]}."):
            for path, layer in reversed(self._layers):
                keys = [f"{known}." for known in flatten(layer, lists=False)]
                if any(sought.startswith(known) or known.startswith(sought) for known in keys):
                    return path
        return None


def _brought(defaults: Defaults, sought: str) -> str | None:
    """The file that takes the place of the shipped default, if that is all that chose the group."""
    found = None
    for group, chain, _ in defaults.files:
        value = defaults.catalogue.read(chain[-1]).body.get(sought)
        is_spelt_out = isinstance(value, dict) and "name" in value
        if is_spelt_out or (group == sought and PRIMARY not in chain):
            return None
        if sought in _BRINGS.get(group, ()) and isinstance(value, str):
            found = str(defaults.catalogue.find(sought, value, chain))
    return None if sought in defaults.overridden else found


def _layer(defaults: Defaults, group: str, package: str, chain: Chain) -> Tree:
    """A file's keys at their place in the whole tree, unless it puts them there itself."""
    catalogue, path = defaults.catalogue, chain[-1]
    layer, place = dict(catalogue.read(path).body), package.split(".") if package else []
    brings = _BRINGS.get(group, ())
    layer = {k: v for k, v in layer.items() if not (k in brings and k in _LATER and type(v) is str)}
    if place and place[-1] in layer:
        place.pop()
    elif place == [group] and brings:
        own = () if group == "noise" else ("earth", "atmosphere", "wind")
        brought = {key: layer.pop(key) for key in own if key in layer}
        layer, place = {**brought, group: {"name": path.stem} | layer}, []
    for key in reversed(place):
        layer = {key: layer}
    for key, value in list(layer.items()):
        if key == "hydra":
            refuse_hydras_own(next(iter(flatten({key: value})), key), chain)
        elif key in brings and key in defaults.overridden:  # the user's choice wins
            del layer[key]
        elif key in brings and isinstance(value, str):
            layer[key] = catalogue.read(catalogue.find(key, value, chain)).body
        elif key in GROUPS and isinstance(value, str):
            advice = f"defaults: [{{override /{key}: {value}}}]"
            raise InputError(f"{path}: to choose the {key} in a preset, write {advice}")
    return layer
