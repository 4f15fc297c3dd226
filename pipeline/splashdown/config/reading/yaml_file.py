"""One YAML file of the config. Scalars stay text, and the schema says what each one is.

YAML's own guesses would read `010` as 8, `1:30` as 90 and a stage named `no` as false.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from splashdown.config.reading.inputs import anchor_paths
from splashdown.errors import InputError
from splashdown.text import read_text

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_GLOBAL_HEADER = re.compile(r"^\s*#\s*@package\s+_global_", re.MULTILINE)


@dataclass(frozen=True)
class YamlFile:
    path: Path
    body: dict[str, Any]
    defaults: list[Any]
    """Hydra's defaults list."""
    is_global: bool


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            name = str(key.value).lower()
            if name in seen:
                raise yaml.MarkedYAMLError(None, None, f"{name} is set twice", key.start_mark)
            seen.add(name)
        mapping = super().construct_mapping(node, deep)
        return {str(key).lower(): value for key, value in mapping.items()}


def read_yaml(path: Path) -> YamlFile:
    """Keys come back in lower case, and the paths of files as absolute ones."""
    text = read_text(path)
    try:
        body = anchor_paths(_load(text), path.parent)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{path}: a YAML alias contains itself") from None
    if not isinstance(body, dict):
        found = "nothing" if body is None else "something else"
        raise InputError(f"{path}: expected lines of 'key: value', and found {found}")
    defaults = body.pop("defaults", [])
    if not isinstance(defaults, list):
        raise InputError(f"{path}: defaults must be a list, as in defaults: [{defaults}]")
    return YamlFile(path, body, defaults, bool(_GLOBAL_HEADER.search(text)))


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
