"""From a choice of options to one config tree, and the file that each of its keys came from."""

from pathlib import Path

from splashdown.config.composition.catalogue import GROUPS, SECTIONS, Catalogue, Chain
from splashdown.config.composition.defaults import Defaults
from splashdown.config.composition.overrides import refuse_hydras_own
from splashdown.config.composition.tree import Tree, assign
from splashdown.config.reading.inputs import flatten
from splashdown.errors import InputError


class Composition:
    def __init__(self, catalogue: Catalogue, primary: Path, choices: dict[str, str | None]) -> None:
        defaults = Defaults(catalogue, primary, choices)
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


def _layer(defaults: Defaults, group: str, package: str, chain: Chain) -> Tree:
    """A file's keys at their place in the whole tree, unless it puts them there itself."""
    catalogue, path = defaults.catalogue, chain[-1]
    layer, place = dict(catalogue.read(path).body), package.split(".") if package else []
    brings = ("earth", "atmosphere") if group in ("vehicle", "mission") else ()
    if place and place[-1] in layer:
        place.pop()
    elif place == [group] and (brings or group == "noise"):
        brought = {key: layer.pop(key) for key in (*brings, "wind") if brings and key in layer}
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
