"""Which files a config's defaults lists stand for, in what order, and at which keys.

Hydra works that out. Its config store is given each file's defaults list alone, under a number,
because a path may hold characters that Hydra's names cannot.
"""

import json
import re
from contextlib import nullcontext
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from hydra import initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode

from splashdown.config.composition.catalogue import GROUPS, SHIPPED, Catalogue, Chain, is_path
from splashdown.config.composition.overrides import refuse_hydras_own
from splashdown.config.limits import MAX_DEFAULTS
from splashdown.config.reading.inputs import map_values
from splashdown.errors import InputError

_OURS = "splashdown"
"""The store is shared with any Hydra application that calls us, so our groups lie under this."""
_ENTRY = re.compile(r"((?:(?:override|optional) +)*)(/?)([^@]*)(.*)", re.DOTALL)
"""A defaults entry's keywords, leading slash, name and `@package`."""
_UNUSED = ("output", "launcher", "sweeper", "help", "hydra_help", "hydra_logging", "job_logging")
_LOCK = Lock()


class Source(NamedTuple):
    """A file of the config, which is the last of `chain`. Its keys go under `package`."""

    group: str
    chain: Chain
    package: str


class Defaults:
    def __init__(self, catalogue: Catalogue, primary: Path | None, choices: dict[str, Any]) -> None:
        """Without a `primary` config, the sources are those of the `choices` alone."""
        self._catalogue, self._choices, self._blamed = catalogue, choices, primary
        self._files: list[tuple[str, Chain]] = []
        self._nodes: list[tuple[str, str, str, list[Any]]] = []
        self.listed, self.overridden = set[str](), set(choices)
        first = [f"{_OURS}/{self._add('', str(primary), ())}"] if primary else []
        last = [self._entry({f"override /{g}": option}, "", ()) for g, option in choices.items()]
        unlisted = [g for g in dict.fromkeys((*GROUPS, *choices)) if g not in self.listed]
        root = [*first, *({f"{_OURS}/{group}": None} for group in unlisted), *last]
        try:
            order = _order(json.dumps([self._nodes, root], default=str))
        except (HydraException, ValueError) as error:
            cause = re.sub(rf"In '.*?':|/?{_OURS}[/.]", "", " ".join(str(error).split()))
            cause = re.sub(r"<(\d+)>", lambda at: self._files[int(at[1])][1][-1].stem, cause)
            raise InputError(f"{self._blamed}: bad defaults list: {cause.strip()}") from None
        self.sources = [Source(*self._files[number], package) for number, package in order]

    def _add(
        self, group: str, option: str, chain: Chain, sibling: bool = False, optional: bool = False
    ) -> str | None:
        """Add the option's file and all that it names. Returns its name in Hydra's store."""
        try:
            chain = (*chain, self._catalogue.find(group, option, chain, sibling))
        except InputError:
            if optional:
                return None
            raise
        if len(self._files) == MAX_DEFAULTS:
            cause = f"it includes itself, or more than {MAX_DEFAULTS} files"
            raise InputError(f"{self._blamed}: bad defaults list: {cause}")
        file, name = self._catalogue.read(chain[-1]), f"<{len(self._files)}>"
        self._files.append((group, chain))
        if file.defaults and SHIPPED not in chain[-1].parents:
            self._blamed = chain[-1]
        package = "_global_" if group in ("", "experiment") else group.replace("/", ".")
        package = file.package if file.package and file.package != "_group_" else package
        entries = [self._entry(entry, group, chain) for entry in file.defaults]
        self._nodes.append((f"{_OURS}/{group}".rstrip("/"), name, package, entries))
        return name

    def _entry(self, entry: Any, parent: str, chain: Chain) -> Any:
        """A defaults entry of a file in the group `parent`, with the names of Hydra's store."""
        if isinstance(entry, str) and entry != "_self_":
            _, root, name, at = ("", "", entry, "") if is_path(entry) else _ENTRY.findall(entry)[0]
            group, _, option = name.partition("/")
            if not (option and (root or group in GROUPS)):
                group, option = "" if root else parent, name
            stored = self._add(group, option, chain, sibling=group == parent and not root)
            return f"/{_OURS}/{group}/{stored}{at}".replace("//", "/")
        if not (isinstance(entry, dict) and len(entry) == 1):
            return entry  # for Hydra to accept or refuse
        ((key, options),) = entry.items()
        words, root, group, at = _ENTRY.findall(key)[0]
        refuse_hydras_own(group, chain)
        group = group if root or group in GROUPS else f"{parent}/{group}".lstrip("/")
        if not ("optional" in words or self._catalogue.is_group(group)):
            raise InputError(f"{chain[-1]}: defaults names {group}, which is no config group")
        (self.overridden if "override" in words else self.listed).add(group)

        def stored_name(_: str, option: Any) -> Any:
            if option is None or (chain and not at and group in self._choices):
                return None  # the command line's choice takes its place
            return self._add(group, str(option), chain, optional="optional" in words)

        return {f"{words}/{_OURS}/{group}{at}": map_values(options, stored_name)}


@lru_cache
def _order(lists: str) -> list[tuple[int, str]]:
    """The number and package of each file, in order. The lists come as JSON, to key the cache."""
    nodes, root = json.loads(lists)
    root += [{f"override hydra/{group}": None} for group in _UNUSED]  # saves reading them
    with _LOCK:
        for group, name, package, entries in [*nodes, (None, f"{_OURS}_root", None, root)]:
            ConfigStore.instance().store(name, {"defaults": entries}, group, package)
        is_running = GlobalHydra.instance().is_initialized()
        with nullcontext() if is_running else initialize_config_dir(str(SHIPPED), _OURS, "1.3"):
            loader = GlobalHydra.instance().config_loader()
            order = loader.compute_defaults_list(f"{_OURS}_root", [], RunMode.RUN).defaults
    numbered = [(re.search(r"<(\d+)>", each.config_path), each.package) for each in order]
    return [(int(number[1]), package) for number, package in numbered if number]
