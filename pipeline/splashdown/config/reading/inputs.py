"""The tables that a config names: where they are, and the names under which results keep them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from splashdown.campaign.settings import TLS_KEYS
from splashdown.text import read_text

TABLE_KEYS = ("thrust_curve", "table", "wind")
PATH_KEYS = (*TABLE_KEYS, "zones", "output", *TLS_KEYS)


def locate(written: str, folder: Path) -> Path:
    """The absolute path of what was written relative to `folder`, perhaps on Windows."""
    path = Path(written)
    if written.startswith("~/"):
        path = path.expanduser()
    portable = folder / written.replace("\\", "/")
    if "\\" in written and portable.exists():
        path = portable
    path = folder / path
    # A link keeps its own name, whose suffix tells the format.
    return path.resolve() if path.name == ".." else path.parent.resolve() / path.name


def anchor_paths(tree: Any, folder: Path) -> Any:
    """A copy of a config tree whose paths no longer depend on the file that they stood in."""
    return _map_paths(
        tree, PATH_KEYS, lambda path: path if path.startswith("${") else str(locate(path, folder))
    )


def collect_tables(config: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The config with each table under its bare file name, and the tables' text by that name.

    Without its folder in the config, a campaign still resumes after its inputs have moved.
    """
    names: dict[str, str] = {}
    texts: dict[str, str] = {}

    def collect(path: str) -> str:
        if path not in names:
            name = Path(path).name
            names[path] = f"{len(names) + 1}/{name}" if name in texts else name
            texts[names[path]] = read_text(Path(path))
        return names[path]

    collected = _map_paths(config, TABLE_KEYS, collect)
    if "mission" in collected:  # the report's zones change no result, and stay where they are
        collected["mission"] = _map_paths(collected["mission"], ("zones",), collect)
    return collected, texts


def _map_paths(tree: Any, keys: tuple[str, ...], change: Callable[[str], str]) -> Any:
    if isinstance(tree, list):
        return [_map_paths(item, keys, change) for item in tree]
    if not isinstance(tree, dict):
        return tree
    return {
        key: change(value)
        if key in keys and value and isinstance(value, str)
        else _map_paths(value, keys, change)
        for key, value in tree.items()
    }
