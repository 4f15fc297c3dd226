"""Nested dicts and lists, addressed by dotted keys such as `vehicle.stages.2.dry_mass_kg`."""

import re
from copy import deepcopy
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from splashdown.errors import InputError

Tree = dict[str, Any]


def merge(base: Any, update: Any) -> Any:
    """A new tree. Mappings merge key by key; anything else, lists too, is replaced."""
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return deepcopy(update)
    kept = {key: deepcopy(value) for key, value in base.items() if key not in update}
    return kept | {key: merge(base.get(key), value) for key, value in update.items()}


def assign(tree: Tree, key: str, value: Any) -> None:
    node, last = _parent(tree, key)
    node[last] = merge(node[last] if isinstance(node, list) else node.get(last), value)


def delete(tree: Tree, key: str) -> None:
    node, last = _parent(tree, key)
    if isinstance(node, dict) and last not in node:
        raise InputError(f"~{key}: there is no such key to remove")
    del node[last]


def contains(tree: Any, key: str) -> bool:
    """Whether `tree` sets this key, or the list that holds it."""
    for part in key.split("."):
        if not isinstance(tree, dict):
            return True
        if part not in tree:
            return False
        tree = tree[part]
    return True


def by_name(tree: Any, key: str) -> str:
    """`key`, with each list item called by its name where an override could do so."""
    parts = []
    for part in key.split("."):
        word = part
        if isinstance(tree, list) and part.isdecimal() and int(part) < len(tree):
            names = [name.lower() for name in _names(tree)]
            name, tree = names[int(part)], tree[int(part)]
            if re.fullmatch(r"[^\W\d][\w-]*", name) and names.count(name) == 1:
                word = name
        else:
            tree = tree.get(part) if isinstance(tree, dict) else None
        parts.append(word)
    return ".".join(parts)


def interpolate(tree: Tree) -> Tree:
    """Resolve OmegaConf's `${...}` references."""
    if "${" not in repr(tree):
        return tree
    try:
        resolved: Any = OmegaConf.to_container(OmegaConf.create(tree), resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    return resolved


def _parent(tree: Tree, key: str) -> tuple[Any, Any]:
    *path, last = key.split(".")
    node: Any = tree
    for part in path:
        place = _place(node, part, key)
        if isinstance(node, dict) and node.get(place) is None:
            node[place] = {}
        node = node[place]
    return node, _place(node, last, key)


def _place(node: Any, part: str, key: str) -> str | int:
    """A list's item goes by its position from 0, or by its name."""
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise InputError(f"{key}: there is no key {part} inside the value {node!r}")
    if part.isdecimal() and int(part) < len(node):
        return int(part)
    names = _names(node)
    for index, name in enumerate(names):
        if name.lower() == part:
            return index
    items = ", ".join(f"{index} {name}".strip() for index, name in enumerate(names)) or "none"
    raise InputError(f"{key}: the list has no item {part}; its items are: {items}")


def _names(items: list[Any]) -> list[str]:
    return [str(item.get("name") or "") if isinstance(item, dict) else "" for item in items]
