"""One YAML file of the config. Scalars stay text, and the schema says what each one is.

YAML's own guesses would read `010` as 8, `1:30` as 90 and a stage named `no` as false.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from splashdown.config.limits import MAX_YAML_DEPTH, MAX_YAML_VALUES
from splashdown.config.reading.inputs import anchor_paths
from splashdown.errors import InputError
from splashdown.text.reading import MAX_FILE_BYTES, read_text

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_PACKAGE_HEADER = re.compile(r"^[ \t]*#[ \t]*@package[ \t]+(\S+)", re.MULTILINE)


@dataclass(frozen=True)
class YamlFile:
    path: Path
    text: str
    body: dict[str, Any]
    defaults: list[Any]
    """Hydra's defaults list."""
    package: str | None
    """What a `# @package` header names."""


class _BeyondLimit(Exception):
    def __init__(self, complaint: str, mark: yaml.Mark) -> None:
        super().__init__(f"line {mark.line + 1}: {complaint}")


class _Size(NamedTuple):
    depth: int
    values: int
    characters: int


class _Loader(yaml.SafeLoader):
    """It measures each node as it is met, since a few lines of aliases can stand for gigabytes."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def __init__(self, stream: str) -> None:
        super().__init__(stream)
        self.sizes: dict[yaml.Node, _Size] = {}
        self.depth = self.values = self.characters = 0

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node:
        mark, is_alias = self.peek_event().start_mark, self.check_event(yaml.AliasEvent)
        values, characters = self.values, self.characters
        self._count(_Size(1, 0, 0), mark)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        assert node is not None
        if is_alias:
            if node not in self.sizes:
                raise _BeyondLimit("a YAML alias contains itself", mark)
            self._count(self.sizes[node], mark)
            return node
        self._count(_Size(1, 1, len(node.value) if isinstance(node, yaml.ScalarNode) else 0), mark)
        depth = 1 + max((self.sizes[child].depth for child in _children(node)), default=0)
        self.sizes[node] = _Size(depth, self.values - values, self.characters - characters)
        return node

    def _count(self, size: _Size, mark: yaml.Mark) -> None:
        self.values += size.values
        self.characters += size.characters
        if self.depth + size.depth > MAX_YAML_DEPTH:
            raise _BeyondLimit(f"nested deeper than the limit of {MAX_YAML_DEPTH} levels", mark)
        if self.values > MAX_YAML_VALUES or self.characters > MAX_FILE_BYTES:
            raise _BeyondLimit(
                f"with any aliases written out, it is larger than the limit of {MAX_YAML_VALUES:,} "
                f"values or {MAX_FILE_BYTES // 10**6} MB",
                mark,
            )

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(None, None, "a key must be one word", key.start_mark)
            name = key.value.lower()
            if name in seen:
                raise yaml.MarkedYAMLError(None, None, f"{name} is set twice", key.start_mark)
            seen.add(name)
        mapping = super().construct_mapping(node, deep)
        lowered = {str(key).lower(): value for key, value in mapping.items()}
        if not str(lowered.get("name") or "").strip():
            lowered.pop("name", None)  # left blank, it takes its default
        return lowered


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [child for pair in node.value for child in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []


def read_yaml(path: Path) -> YamlFile:
    """Keys come back in lower case, and the paths of files as absolute ones."""
    text = read_text(path)
    try:
        body = anchor_paths(_load(text), path.parent)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; remove the lines of ```" * bool(re.search("(?m)^```", text))
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    except _BeyondLimit as error:
        raise InputError(f"{path}, {error}") from None
    if not isinstance(body, dict):
        found = "nothing" if body is None else "something else"
        raise InputError(f"{path}: expected lines of 'key: value', and found {found}")
    defaults = body.pop("defaults", [])
    if not isinstance(defaults, list):
        raise InputError(f"{path}: defaults must be a list, as in defaults: [{defaults}]")
    package = header[1] if (header := _PACKAGE_HEADER.search(text)) else None
    return YamlFile(path, text, body, defaults, package)


def _load(text: str) -> Any:
    """YAML forbids tabs. Read them at the usual widths, and accept what those agree on."""
    readings, errors = [], []
    for width in (2, 4, 8) if "\t" in text else (2,):
        try:
            readings.append(yaml.load(re.sub(r"(?<=\S)\t+", " ", text).expandtabs(width), _Loader))
        except yaml.YAMLError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if any(reading != readings[0] for reading in readings[1:]):
        raise yaml.YAMLError("its meaning depends on the width of a tab; indent with spaces")
    return readings[0]
