"""The tables that a config names: where they are, and the names under which results keep them."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from splashdown.campaign.settings import TLS_KEYS
from splashdown.text.reading import read_text

TABLE_KEYS = ("thrust_curve", "table", "wind")
PATH_KEYS = (*TABLE_KEYS, "zones", "files", "output", *TLS_KEYS)
_ITEM = re.compile(r"(?:^|\.)(?:(wind)s\.[^.]+|(files)\.\d+)$")


def last_name(key: str) -> str:
    """Of a dotted key. One of `winds` is a `wind`, and an item of `files` goes by that name."""
    item = _ITEM.search(key)
    return item[1] or item[2] if item else key.rpartition(".")[2]


def locate(written: str, folder: Path) -> Path:
    """The absolute path of what was written relative to `folder`, perhaps on Windows."""
    path = Path(written).expanduser() if written.startswith("~/") else folder / written
    if "\\" in written and (portable := folder / written.replace("\\", "/")).exists():
        path = portable
    # A link keeps its own name, whose suffix tells the format.
    return path.resolve() if path.name == ".." else path.parent.resolve() / path.name


def anchor_paths(tree: Any, folder: Path) -> Any:
    """A copy of a config tree whose paths no longer depend on the file that they stood in.

    A path that starts with `${...}` may turn out to be absolute, so it is left until resolved.
    """

    def anchor(_: str, path: str) -> str:
        if "${" not in path:
            return escape(locate(path, folder))
        return path if path.startswith(("${", "~/")) else str(Path(escape(folder), path))

    return map_paths(tree, anchor)


def escape(text: object) -> str:
    """What OmegaConf reads back as this text, and not as a reference."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", str(text))


def is_kept(key: str) -> bool:
    """Whether results keep this key's file. The report's zones change no result."""
    return last_name(key) in TABLE_KEYS or key in ("mission.zones", "trajectory.zones")


def collect_tables(
    config: dict[str, Any], kept: Mapping[str, str] | None = None
) -> tuple[dict[str, Any], dict[str, str]]:
    """The config with each table under its bare file name, and the tables' text by that name.

    Without its folder in the config, a campaign still resumes after its inputs have moved. The
    texts that are `kept` already keep their names.
    """
    names: dict[str, str] = {}
    texts = dict(kept or {})

    def collect(key: str, path: str) -> str:
        if not is_kept(key):
            return path
        if path not in names:
            name = Path(path).name
            names[path] = f"{len(texts) + 1}/{name}" if name in texts else name
            texts[names[path]] = _text_of(key, Path(path))
        return names[path]

    return map_paths(config, collect), texts


def _text_of(key: str, path: Path) -> str:
    if last_name(key) != "zones":
        return read_text(path)
    from splashdown.geography.zone_files.read import zone_text  # Shapely is slow to import

    return zone_text(path)


def map_paths(tree: Any, change: Callable[[str, str], str]) -> Any:
    """A copy of a tree, with `change(dotted key, path)` in place of each path."""

    def at(key: str, value: Any) -> Any:
        is_path = value and isinstance(value, str) and last_name(key) in PATH_KEYS
        return change(key, value) if is_path else value

    return map_values(tree, at)


def map_values(tree: Any, change: Callable[[str, Any], Any], at: str = "") -> Any:
    """A copy of a tree, with `change(dotted key, value)` in place of each value."""
    if isinstance(tree, dict):
        return {key: map_values(item, change, f"{at}{key}.") for key, item in tree.items()}
    if isinstance(tree, list):
        return [map_values(item, change, f"{at}{i}.") for i, item in enumerate(tree)]
    return change(at[:-1], tree)
