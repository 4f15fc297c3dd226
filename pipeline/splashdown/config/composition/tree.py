"""Nested dicts and lists, addressed by dotted keys such as `vehicle.stages.stage3.dry_mass_kg`.

OmegaConf's containers know no list item by its name, and take seconds over a long thrust curve.
"""

import re
from copy import deepcopy
from typing import Any

from splashdown.errors import InputError

Tree = dict[str, Any]

REMOVE = object()
"""The value of `~key`."""


def merge(base: Any, update: Any) -> Any:
    """A new tree. Mappings merge key by key; anything else, lists too, is replaced."""
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return deepcopy(update)
    return {key: merge(base.get(key), value) for key, value in (base | update).items()}


def assign(node: Any, parts: list[str], value: Any) -> None:
    """Merge `value` into the tree at the key that has these parts."""
    key = ".".join(parts)
    for part in parts[:-1]:
        place = subscript(node, part, key)
        if isinstance(node, dict) and node.get(place) is None:
            node[place] = {}
        node = node[place]
    last: Any = subscript(node, parts[-1], key)
    if key == "atmosphere" and isinstance(value, dict) and "model" in value:
        node[last] = deepcopy(value)  # it keeps no key of the model that it replaces
    elif value is not REMOVE:
        node[last] = merge(node[last] if isinstance(node, list) else node.get(last), value)
    elif isinstance(node, dict) and last not in node:
        raise InputError(f"~{key}: there is no such key to remove")
    else:
        del node[last]


def subscript(node: Any, part: str, key: str) -> str | int:
    """The index into `node` for this part of `key`. A list's item goes by position or name."""
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise InputError(f"{key}: there is no key {part} inside the value {node!r}")
    if part.isdecimal() and int(part) < len(node):
        return int(part)
    if part in (names := _names(node)):
        return names.index(part)
    items = ", ".join(f"{i} {name}".strip() for i, name in enumerate(names)) or "none"
    raise InputError(f"{key}: the list has no item {part}; its items are: {items}")


def by_name(tree: Any, key: str) -> str:
    """`key`, with each list item called by its name where an override could do so."""
    parts = key.split(".")
    for index, part in enumerate(parts):
        if isinstance(tree, list) and part.isdecimal() and int(part) < len(tree):
            names, tree = _names(tree), tree[int(part)]
            if re.fullmatch(r"[^\W\d][\w-]*", name := names[int(part)]) and names.count(name) == 1:
                parts[index] = name
        else:
            tree = tree.get(part) if isinstance(tree, dict) else None
    return ".".join(parts)


def depth_reached(tree: Any, key: str) -> int:
    """How many of the leading parts of `key` the tree's mappings have."""
    part, _, rest = key.partition(".")
    return 1 + depth_reached(tree[part], rest) if isinstance(tree, dict) and part in tree else 0


def _names(items: list[Any]) -> list[str]:
    return [str(item.get("name") or "").lower() if isinstance(item, dict) else "" for item in items]
