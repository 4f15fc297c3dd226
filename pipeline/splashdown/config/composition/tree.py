"""Nested dicts and lists, addressed by dotted keys such as `vehicle.stages.2.dry_mass_kg`."""

import re
from copy import deepcopy
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from splashdown.config.reading.references import check_references
from splashdown.errors import InputError

Tree = dict[str, Any]

REMOVE = object()
"""The value of `~key`."""
_REFERENCES = r"write ${KEY}, ${oc.env:NAME} or ${now:FORMAT}, or \${ to leave it to a shell"


def merge(base: Any, update: Any) -> Any:
    """A new tree. Mappings merge key by key; anything else, lists too, is replaced."""
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return deepcopy(update)
    return {key: merge(base.get(key), value) for key, value in (base | update).items()}


def assign(node: Any, parts: list[str], value: Any) -> None:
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


def by_name(tree: Any, key: str) -> str:
    """`key`, with each list item called by its name where an override could do so."""
    parts = key.split(".")
    for index, part in enumerate(parts):
        if isinstance(tree, list) and part.isdecimal() and int(part) < len(tree):
            names = [name.lower() for name in _names(tree)]
            name, tree = names[int(part)], tree[int(part)]
            if re.fullmatch(r"[^\W\d][\w-]*", name) and names.count(name) == 1:
                parts[index] = name
        else:
            tree = tree.get(part) if isinstance(tree, dict) else None
    return ".".join(parts)


def resolve(tree: Tree, times: dict[Any, str]) -> Any:
    """Without `${...}`. `times` remembers each `${now:...}`, which a sweep's jobs must share."""
    if "${" not in repr(tree):
        return tree
    check_references(tree)
    try:
        config = OmegaConf.create(tree)
        OmegaConf.get_cache(config)["now"] = times
        return OmegaConf.to_container(config, resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}; {_REFERENCES}") from None


def subscript(node: Any, part: str, key: str) -> str | int:
    """A list's item goes by its position from 0, or by its name."""
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise InputError(f"{key}: there is no key {part} inside the value {node!r}")
    if part.isdecimal() and int(part) < len(node):
        return int(part)
    if part in (names := [name.lower() for name in _names(node)]):
        return names.index(part)
    items = ", ".join(f"{i} {name}".strip() for i, name in enumerate(_names(node))) or "none"
    raise InputError(f"{key}: the list has no item {part}; its items are: {items}")


def _names(items: list[Any]) -> list[str]:
    return [str(item.get("name") or "") if isinstance(item, dict) else "" for item in items]
