"""`${...}` references, which OmegaConf resolves once their size is known to be bounded."""

import re
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from splashdown.config.limits import MAX_REFERENCES
from splashdown.config.reading.inputs import map_values
from splashdown.errors import InputError

_CHARACTERS_PER_REFERENCE = 10_000
"""Copying this much text counts as following one reference."""
_TARGET = re.compile(r"\$\{\s*(?:oc\.(?:select|dict\.\w+):[\s'\"]*)?(\.*)([\w.\[\]-]*)")
_ADVICE = r"write ${KEY}, ${oc.env:NAME} or ${now:FORMAT}, or \${ to leave it to a shell"


def resolve(tree: dict[str, Any], times: dict[Any, str]) -> Any:
    """The tree without references. `times` keeps each `${now:...}`, for a sweep's jobs to share."""
    if "${" not in repr(tree):
        return tree
    sections = _follow(tree)
    try:  # OmegaConf is slow to take in values, so it gets only the sections that it needs
        config = OmegaConf.create({key: tree[key] for key in tree if key in sections})
        OmegaConf.get_cache(config)["now"] = times
        resolved: Any = OmegaConf.to_container(config, resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}; {_ADVICE}") from None
    return tree | resolved


def _follow(tree: dict[str, Any]) -> set[str]:
    """The top-level keys that references stand in or lead to. Too many references are refused.

    OmegaConf follows a reference anew wherever it is met, so ten lines can ask for gigabytes.
    """
    texts: dict[str, str] = {}
    map_values(tree, lambda key, value: texts.setdefault(f"{key}.", str(value)))
    routes, followed = [[key] for key in reversed(texts)], 0.0
    sections = set()
    while routes:
        route = routes.pop()
        for dots, name in _TARGET.findall(texts[route[-1]]):
            start = route[-1].split(".")[: -1 - len(dots)] if dots else []
            target = "".join(f"{part}." for part in start + re.findall(r"[\w-]+", name))
            keys = [key for key in texts if key.startswith(target) or target.startswith(key)]
            followed += 1 + sum(len(texts[key]) for key in keys) / _CHARACTERS_PER_REFERENCE
            if followed > MAX_REFERENCES:
                limit = f"the limit of {MAX_REFERENCES:,}"
                raise InputError(f"{route[0][:-1]}: references expand beyond {limit}")
            sections |= {key.partition(".")[0] for key in (route[-1], *keys)}
            # A circle is left for OmegaConf to report.
            routes += [[*route, key] for key in keys if "${" in texts[key] and key not in route]
    return sections
