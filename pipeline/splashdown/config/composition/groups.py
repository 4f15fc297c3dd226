"""From a choice of options to one config tree, and the file that each of its keys came from."""

from pathlib import Path
from typing import Any

from splashdown.config.composition.catalogue import GROUPS, PRIMARY, SECTIONS, Catalogue
from splashdown.config.composition.defaults import Defaults, Source
from splashdown.config.composition.overrides import refuse_hydras_own
from splashdown.config.composition.tree import Tree, assign, depth_reached
from splashdown.config.keys.schema import REPLACED
from splashdown.errors import InputError

_FLOWN = ("vehicle", "mission", "trajectory")
_BROUGHT_BY = {
    **dict.fromkeys(("earth", "atmosphere", "noise"), _FLOWN),
    "algorithm": ("noise",),
}
"""The groups whose files may name each of these, as a mission's `noise: range` does."""
_SURROUNDINGS = ("earth", "atmosphere", "wind", "winds")
"""The top-level keys that a vehicle, mission or trajectory file may hold beside its own."""

Choices = tuple[tuple[str, str | None], ...]


class Composition:
    def __init__(
        self, catalogue: Catalogue, primary: Path, choices: Choices, typed: tuple[str, ...]
    ) -> None:
        """`choices` are the overrides' groups and options, and `typed` are all their keys."""
        self._catalogue, defaults = catalogue, Defaults(catalogue, primary, dict(choices))
        sources, chosen = defaults.sources, set(defaults.overridden)
        if not any(PRIMARY in source.chain for source in sources):
            chosen |= {"noise", "algorithm"}  # by the user's own primary config, or a saved one
        if "algorithm.name" in typed or any(
            depth_reached(self._body(source), "algorithm.name") == 2 for source in sources
        ):
            chosen.add("algorithm")
        for group in _BROUGHT_BY:
            if group not in chosen:
                sources = self._bring(group, sources)

        unlisted = [group for group in SECTIONS if group not in defaults.listed]
        self.tree: Tree = {}
        self._layers = [(s.chain, self._layer(s, defaults.overridden)) for s in sources]
        for chain, layer in self._layers:
            for key, value in layer.items():
                # A chosen group wholly replaces a section that the primary config writes out.
                if not (chain[0] == primary and key in unlisted and key in defaults.overridden):
                    assign(self.tree, [key], value)
        if "trajectory" in self.tree or any(key.startswith("trajectory.") for key in typed):
            own = {key.partition(".")[0] for key in (*typed, *defaults.overridden)}
            if clash := next((group for group in REPLACED if group in own), None):
                hint = "; its zones are trajectory.zones" * ("mission.zones" in typed)
                raise InputError(f"trajectory takes the place of {clash}; give one of them{hint}")
            self.tree = {"trajectory": {}} | {
                k: x for k, x in self.tree.items() if k not in REPLACED
            }
            unlisted = [group for group in unlisted if group not in REPLACED]
        if absent := [group for group in unlisted if group not in self.tree]:
            advice = "to build on the shipped config, write defaults: [config, _self_]"
            raise InputError(f"{primary} sets no {' or '.join(absent)}: {advice}")

    def source(self, key: str) -> Path:
        """The file that set `key` or, for a missing key, that should have."""
        chain, layer = max(reversed(self._layers), key=lambda each: depth_reached(each[1], key))
        return chain[-1] if depth_reached(layer, key) else PRIMARY

    def _body(self, source: Source) -> Tree:
        return self._catalogue.read(source.chain[-1]).body

    def _bring(self, group: str, sources: list[Source]) -> list[Source]:
        """The sources, with each option that a file names for `group` placed after that file.

        A noise or algorithm replaces the one before it, and an Earth or atmosphere refines it.
        """
        for source in list(sources):
            if _is_named(group, name := self._body(source).get(group), source):
                path = self._catalogue.find(group, str(name), source.chain)
                brought = Defaults(self._catalogue, None, {group: str(path)}).sources
                kept = [each for each in sources if each.group != group or group in _SURROUNDINGS]
                after = kept.index(source) + 1
                sources = kept[:after] + brought + kept[after:]
        return sources

    def _layer(self, source: Source, overridden: set[str]) -> Tree:
        """A file's keys at their place in the whole tree, unless it puts them there itself."""
        group, chain, package = source
        layer = {k: v for k, v in self._body(source).items() if not _is_named(k, v, source)}
        place, beside = package.split(".") if package else [], {}
        if group in _FLOWN:
            beside = {key: layer.pop(key) for key in _SURROUNDINGS if key in layer}
        if place and place[-1] in layer:
            place.pop()
        elif place == [group] and group in (*_FLOWN, "noise"):
            layer = {"name": chain[-1].stem} | layer
        for key in reversed(place):
            layer = {key: layer}
        for key, value in layer.items():
            refuse_hydras_own(key, chain)
            if key in GROUPS and isinstance(value, str):
                advice = f"defaults: [{{override /{key}: {value}}}]"
                raise InputError(f"{chain[-1]}: to choose the {key} in a preset, write {advice}")
        return {key: value for key, value in beside.items() if key not in overridden} | layer


def _is_named(key: str, value: Any, source: Source) -> bool:
    """Whether this `key: value` of the file names an option of another group."""
    return isinstance(value, str) and source.group in _BROUGHT_BY.get(key, ())
