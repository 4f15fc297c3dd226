"""One YAML file of the config. Scalars stay text, and the schema says what each one is.

Hydra's own reader would take `010` for 8, `1:30` for 90 and a stage named `no` for false.
"""

import re
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from splashdown.config.limits import MAX_YAML_DEPTH, MAX_YAML_VALUES
from splashdown.config.reading.inputs import anchor_paths
from splashdown.errors import InputError
from splashdown.text.reading import MAX_FILE_BYTES, read_text

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_PACKAGE_HEADER = re.compile(r"^[ \t]*#[ \t]*@package[ \t]+(\S+)", re.MULTILINE)
_TOO_DEEP = f"nested deeper than the limit of {MAX_YAML_DEPTH} levels, or an alias contains itself"
_TOO_LARGE = (
    f"with any aliases written out, it is larger than the limit of {MAX_YAML_VALUES:,} values "
    f"or {MAX_FILE_BYTES // 10**6} MB"
)


class YamlFile(NamedTuple):
    text: str
    body: dict[str, Any]
    defaults: list[Any]
    """Hydra's defaults list."""
    package: str | None
    """What a `# @package` header names."""


def read_yaml(path: Path) -> YamlFile:
    """Keys come back in lower case, and the paths of files as absolute ones."""
    text = read_text(path)
    try:
        body = anchor_paths(_load(text), path.parent)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; remove the lines of ```" if re.search("(?m)^```", text) else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    if not isinstance(body, dict):
        found = "nothing" if body is None else "something else"
        raise InputError(f"{path}: expected lines of 'key: value', and found {found}")
    if not isinstance(defaults := body.pop("defaults", []), list):
        raise InputError(f"{path}: defaults must be a list, as in defaults: [{defaults}]")
    header = _PACKAGE_HEADER.search(text)
    return YamlFile(text, body, defaults, header[1] if header else None)


@lru_cache(maxsize=32)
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
    if any(reading != readings[0] for reading in readings):
        raise ValueError("its meaning depends on the width of a tab; indent with spaces")
    return readings[0]


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }
    nodes_read = 0

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        self.nodes_read += 1
        if self.nodes_read > MAX_YAML_VALUES:
            raise ValueError(_TOO_LARGE)
        return super().compose_node(parent, index)

    def construct_document(self, node: yaml.Node) -> Any:
        """Measure it level by level first, as a few lines of aliases can stand for gigabytes."""
        level, values, characters = [node], 0, 0
        for _ in range(MAX_YAML_DEPTH):
            values += len(level)
            characters += sum(len(each.value) for each in level if type(each.value) is str)
            if values > MAX_YAML_VALUES or characters > MAX_FILE_BYTES:
                raise ValueError(_TOO_LARGE)
            level = list(islice(chain.from_iterable(map(_children, level)), MAX_YAML_VALUES))
        if level:
            raise ValueError(_TOO_DEEP)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value).lower()) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{name} is set twice", key.start_mark)
            seen.add(name)
        mapping = super().construct_mapping(node, deep)
        lowered = {str(key).lower(): value for key, value in mapping.items()}
        if not str(lowered.get("name") or "").strip():
            lowered.pop("name", None)  # a blank name takes its default
        return lowered


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [child for pair in node.value for child in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []
