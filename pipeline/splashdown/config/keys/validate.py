"""Validate a config with pydantic, and word what it finds as one sentence about one key."""

import re
import reprlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, Field, asdict, fields, is_dataclass
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pydantic import TypeAdapter, ValidationError

from splashdown.errors import InputError
from splashdown.model.keys import default_of
from splashdown.text.messages import suggest

Section = TypeVar("Section")

hints_of: Callable[[Any], dict[str, Any]] = cache(get_type_hints)
_adapter_of: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)

_UNKNOWN_KEY = ("unexpected_keyword_argument", "invalid_key")
_REQUIREMENTS = {
    "greater_than": "above {gt:.12g}",
    "greater_than_equal": "at least {ge:.12g}",
    "less_than": "below {lt:.12g}",
    "less_than_equal": "at most {le:.12g}",
    "int_from_float": "a whole number",
    "bool_parsing": "true or false",
    "string_type": "text",
    "dataclass_type": "a set of keys and values",
}
"""Plainer words than pydantic's for what a value must be, by the type of its error."""


class BadKey(InputError):
    """What is wrong with one key, as a sentence that begins with its name."""

    def __init__(self, key: str, complaint: str) -> None:
        super().__init__(key, complaint)
        self.key = key

    def __str__(self) -> str:
        return " ".join(self.args)


def validate(section: type[Section], values: Any) -> Section:
    try:
        return _adapter_of(section).validate_python(values)
    except ValidationError as failure:
        errors = [(_key_of(error, values), error) for error in failure.errors()]
    # A misspelt key explains a missing one. Of a union's errors, the deepest is from the form that
    # the user meant.
    key, error = max(errors, key=lambda e: (e[1]["type"] in _UNKNOWN_KEY, e[0].count(".")))
    complaint = _complaint(error, key, dict(declared_keys(section)))
    words = [e["ctx"]["expected"] for k, e in errors if k == key and e["type"] == "literal_error"]
    if error["type"] != "literal_error" and (words or error["input"] in ("none", "None")):
        complaint += f" (or write {words[0] if words else 'null'})"
    raise BadKey(key or "the config", complaint)


def _key_of(error: Any, values: Any) -> str:
    """Pydantic's location also has a step for each member of a union, which the values lack."""
    steps = []
    for step in error["loc"]:
        if step in values if isinstance(values, dict) else isinstance(step, int):
            steps.append(step)
            values = values[step]
    return ".".join(map(str, [*steps, error["loc"][-1]] if error["type"] == "missing" else steps))


def _complaint(error: Any, key: str, declared: dict[str, Field[Any]]) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    shown = f"{value:.12g}" if isinstance(value, float) else reprlib.repr(value)
    shown = "null" if value is None else shown
    key = re.sub(r"\.\d+\.", ".N.", key)
    if kind in _UNKNOWN_KEY:
        group, _, name = key.rpartition(".")
        names = [k.rpartition(".")[2] for k in declared if k.rpartition(".")[0] == group]
        return f"is not a key: {suggest(name, names + ['experiment', 'output'] * (not group))}"
    if kind == "missing":
        return f"is missing: {declared[key].metadata.get('help', 'set it')}"
    if kind == "literal_error":
        choices = re.findall(r"'(\w+)'", context["expected"])
        return f"cannot be {shown}: {suggest(str(value), choices)}"
    if kind == "value_error":
        return str(context["error"])
    usual = error["msg"].removeprefix("Input should be ")
    requirement = _REQUIREMENTS[kind].format(**context) if kind in _REQUIREMENTS else usual
    return f"must be {requirement}, not {shown}"


def declared_keys(hint: Any, prefix: str = "") -> Iterator[tuple[str, Field[Any]]]:
    """Every key within a type of the schema, by its dotted name. N stands for a list's item."""
    if isinstance(hint, type) and is_dataclass(hint):
        for spec in fields(hint):
            yield prefix + spec.name, spec
            yield from declared_keys(spec.type, f"{prefix}{spec.name}.")
    for inner in get_args(hint):
        yield from declared_keys(inner, prefix + "N." * (get_origin(hint) is list))


def defaults_of(section: Any) -> dict[str, Any]:
    """The defaults of a section's keys, as a tree."""
    tree = {}
    for spec in fields(section):
        if (value := default_of(spec)) is not MISSING:
            tree[spec.name] = asdict(value) if is_dataclass(spec.type) else value
        elif is_dataclass(spec.type):
            tree[spec.name] = defaults_of(spec.type)
    return tree


def check_rising(values: Sequence[float], key: str) -> None:
    for before, after in pairwise(values):
        if after <= before:
            raise BadKey(key, f"must rise strictly, and {after:g} follows {before:g}")
