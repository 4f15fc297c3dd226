"""A bound on what `${...}` references expand to, found before any of them is resolved.

OmegaConf resolves a reference anew wherever it is met, so ten lines can ask for gigabytes.
"""

import re
from typing import Any

from splashdown.config.reading.inputs import flatten
from splashdown.errors import InputError

MAX_REFERENCES = 1_000
"""Counted each time that one is followed."""
_CHARACTERS_PER_REFERENCE = 10_000
"""Copying this much text counts as following one."""
_TARGET = re.compile(r"\$\{\s*(?:oc\.(?:select|dict\.values):[\s'\"]*)?(\.*)([\w.\[\]-]*)(:?)")


def check_references(tree: dict[str, Any]) -> None:
    texts = {f"{key}.": str(value) for key, value in flatten(tree).items()}
    costs: dict[str, float] = {}

    def cost(prefix: str) -> float:
        if prefix not in costs:
            costs[prefix] = 0  # a circle is for OmegaConf to report
            keys = [key for key in texts if key.startswith(prefix) or prefix.startswith(key)]
            costs[prefix] = sum(len(texts[key]) for key in keys) / _CHARACTERS_PER_REFERENCE
            costs[prefix] += sum(map(cost_of_references, keys))
        return costs[prefix]

    def cost_of_references(key: str) -> float:
        return texts[key].count("${") + sum(map(cost, _targets(key, texts[key])))

    for measure in (lambda key: texts[key].count("${"), cost_of_references):
        total = 0.0
        for key in texts:
            try:
                total += measure(key)
            except RecursionError:
                raise InputError(f"{key[:-1]}: its references lead through too many keys") from None
            if total > MAX_REFERENCES:
                raise InputError(
                    f"{key[:-1]}: references expand beyond the limit of {MAX_REFERENCES:,}"
                )


def _targets(key: str, text: str) -> list[str]:
    """What the references in `text`, which stands at `key`, point at. Each key ends in a dot."""
    targets = []
    for dots, name, is_resolver in _TARGET.findall(text):
        start = key.split(".")[: -1 - len(dots)] if dots else []
        if not is_resolver:
            targets.append("".join(f"{part}." for part in start + re.findall(r"[\w-]+", name)))
    return targets
