"""Which files a config's defaults lists stand for, in what order, and at which keys.

Hydra works that out, from its config store. It is given each file's list alone: its own reader
takes only plain UTF-8, has no limits, and spends seconds on a long thrust curve.
"""

import re
from contextlib import nullcontext
from pathlib import Path
from threading import Lock
from typing import Any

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
_NAME = re.compile(r"((?:(?:override|optional) +)*)(/?)([^@]*)(.*)", re.DOTALL)
_UNUSED = ("output", "launcher", "sweeper", "help", "hydra_help", "hydra_logging", "job_logging")
_LOCK = Lock()


class Defaults:
    def __init__(self, catalogue: Catalogue, primary: Path, choices: dict[str, Any]) -> None:
        self.catalogue, self._choices, self._latest = catalogue, choices, primary
        self._stored: list[tuple[str, Chain]] = []
        self._listed, self.overridden = set[str](), set(choices)
        with _LOCK:
            first = self._store("", str(primary), ())
            chosen = [self._entry({f"override /{g}": o}, "", ()) for g, o in choices.items()]
            self.added = [g for g in dict.fromkeys((*GROUPS, *choices)) if g not in self._listed]
            entries = [f"{_OURS}/{first}", *({f"{_OURS}/{g}": None} for g in self.added), *chosen]
            try:
                found = [(re.search(r"<(\d+)>", d.config_path), d.package) for d in _order(entries)]
            except (HydraException, ValueError) as error:
                cause = re.sub(rf"In '.*?':|/?{_OURS}[/.]", "", " ".join(str(error).split()))
                cause = re.sub(r"<(\d+)>", lambda at: self._stored[int(at[1])][1][-1].stem, cause)
                raise InputError(f"{self._latest}: bad defaults list: {cause.strip()}") from None
        self.files = [(*self._stored[int(name[1])], package) for name, package in found if name]

    def _store(
        self, group: str, option: str, chain: Chain, sibling: bool = False, optional: bool = False
    ) -> str | None:
        """Returns a name for the option's file, whose path may hold what Hydra's names cannot."""
        try:
            chain = (*chain, self.catalogue.find(group, option, chain, sibling))
        except InputError:
            if optional:
                return None
            raise
        if len(self._stored) == MAX_DEFAULTS:
            cause = f"it includes itself, or more than {MAX_DEFAULTS} files"
            raise InputError(f"{self._latest}: bad defaults list: {cause}")
        file, name = self.catalogue.read(chain[-1]), f"<{len(self._stored)}>"
        self._stored.append((group, chain))
        if file.defaults and SHIPPED not in file.path.parents:
            self._latest = file.path
        node = {"defaults": [self._entry(entry, group, chain) for entry in file.defaults]}
        package = "_global_" if group in ("", "experiment") else group.replace("/", ".")
        package = package if file.package in (None, "_group_") else str(file.package)
        ConfigStore.instance().store(name, node, f"{_OURS}/{group}".rstrip("/"), package)
        return name

    def _entry(self, entry: Any, parent: str, chain: Chain) -> Any:
        """An entry of a file in the group `parent`, with what it names stored."""
        if isinstance(entry, str) and entry != "_self_":
            _, root, name, at = ("", "", entry, "") if is_path(entry) else _NAME.findall(entry)[0]
            group, _, option = name.partition("/")
            if not (option and (root or group in GROUPS)):
                group, option = "" if root else parent, name
            stored = self._store(group, option, chain, sibling=group == parent and not root)
            return f"/{_OURS}/{group}/{stored}{at}".replace("//", "/")
        if not (isinstance(entry, dict) and len(entry) == 1):
            return entry  # for Hydra to accept or refuse
        ((key, options),) = entry.items()
        words, root, group, at = _NAME.findall(key)[0]
        refuse_hydras_own(group, chain)
        group = group if root or group in GROUPS else f"{parent}/{group}".lstrip("/")
        if not ("optional" in words or self.catalogue.is_group(group)):
            raise InputError(f"{chain[-1]}: defaults names {group}, which is no config group")
        (self.overridden if "override" in words else self._listed).add(group)

        def stored_name(_: str, option: Any) -> Any:
            if option is None or (chain and not at and group in self._choices):
                return None  # the command line's choice takes its place
            return self._store(group, str(option), chain, optional="optional" in words)

        return {f"{words}/{_OURS}/{group}{at}": map_values(options, stored_name)}


def _order(entries: list[Any]) -> list[Any]:
    unused = [{f"override hydra/{group}": None} for group in _UNUSED]  # saves reading them
    ConfigStore.instance().store(f"{_OURS}_root", {"defaults": entries + unused})
    has_caller = GlobalHydra.instance().is_initialized()
    with nullcontext() if has_caller else initialize_config_dir(str(SHIPPED), version_base="1.3"):
        loader = GlobalHydra.instance().config_loader()
        return loader.compute_defaults_list(f"{_OURS}_root", [], RunMode.RUN).defaults
