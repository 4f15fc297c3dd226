"""Check a config tree against the schema's dataclasses, and build them.

OmegaConf's structured configs accept NaN, know no ranges, and lose a key's place inside a list.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from splashdown.errors import InputError
from splashdown.text.messages import suggest
from splashdown.text.numbers import parse_number

Section = TypeVar("Section")

_BOUNDS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_LARGEST = 1e30
"""No key needs more, and products of such numbers stay finite."""

hints_of: Callable[[Any], dict[str, Any]] = cache(get_type_hints)


class BadKey(InputError):
    """What is wrong with one key, as a sentence that begins with its name."""

    def __init__(self, key: str, complaint: str) -> None:
        super().__init__(key, complaint)
        self.key = key

    def __str__(self) -> str:
        return " ".join(self.args)


def validate(section: type[Section], values: Any, key: str = "") -> Section:
    if not isinstance(values, dict):
        raise BadKey(key or "the config", f"must be a set of keys and values, not {values!r}")
    prefix = f"{key}." if key else ""
    known = {field.name: field for field in fields(section)}  # type: ignore[arg-type]
    for name in values:
        if name not in known:
            names = list(known) if key else [*known, "experiment", "output"]
            raise BadKey(f"{prefix}{name}", f"is not a key: {suggest(str(name), names)}")
    built = {}
    for name, field in known.items():
        if name in values:
            built[name] = _convert(hints_of(section)[name], values[name], prefix + name)
            _check_bounds(field, built[name], prefix + name)
        elif default_of(field) is MISSING:
            raise BadKey(prefix + name, f"is missing: {field.metadata.get('help', 'set it')}")
    return section(**built)


def check_rising(values: Sequence[float], key: str) -> None:
    for before, after in pairwise(values):
        if after <= before:
            raise BadKey(key, f"must rise strictly, and {after:g} follows {before:g}")


def default_of(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def defaults_of(section: Any) -> dict[str, Any]:
    """The defaults of a section, or the values of an instance, as a tree."""
    tree: dict[str, Any] = {}
    for field in fields(section):
        if isinstance(section, type):
            value = default_of(field)
            value = hints_of(section)[field.name] if value is MISSING else value
        else:
            value = getattr(section, field.name)
        if is_dataclass(value):
            tree[field.name] = defaults_of(value)
        elif isinstance(value, str | int | float | list | dict | None):
            tree[field.name] = value
    return tree


def _convert(hint: Any, value: Any, key: str) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _convert_union(arguments, value, key)
    if hint is Any:
        return value
    if isinstance(hint, type) and is_dataclass(hint):
        return validate(hint, value, key)
    if origin is list:
        if not isinstance(value, list):
            raise BadKey(key, f"must be a list, not {_show(value)}")
        return [_convert(arguments[0], item, f"{key}.{i}") for i, item in enumerate(value)]
    if origin is dict:
        if not isinstance(value, dict):
            raise BadKey(key, f"must be a set of keys and values, not {_show(value)}")
        return {name: _convert(arguments[1], v, f"{key}.{name}") for name, v in value.items()}
    if value is None or isinstance(value, list | dict):
        raise BadKey(key, f"needs a single value, not {_show(value)}")
    try:
        return _convert_scalar(hint, value)
    except ValueError as error:
        raise BadKey(key, str(error)) from None


def _convert_union(options: tuple[Any, ...], value: Any, key: str) -> Any:
    if NoneType in options and value is None:
        return None
    words = [word for o in options if get_origin(o) is Literal for word in get_args(o)]
    if _word(value) in words:
        return _word(value)
    container = type(value) if isinstance(value, list | dict) else None
    fitting = [o for o in options if _container(o) is container]
    try:
        return _convert(next((o for o in fitting if o is not NoneType), options[0]), value, key)
    except BadKey as error:
        if isinstance(value, str) and value[:1].isalpha() and (words or NoneType in options):
            raise BadKey(key, f"{error.args[1]} (or write {(words or ['null'])[0]})") from None
        raise


def _container(hint: Any) -> Any:
    origin = dict if is_dataclass(hint) else get_origin(hint)
    return origin if origin in (list, dict) else None


def _convert_scalar(hint: Any, value: Any) -> Any:
    if hint is str:
        return str(value)
    if hint is bool:
        if _word(value) not in _TRUTH:
            raise ValueError(f"must be true or false, not {value!r}")
        return _TRUTH[_word(value)]
    if get_origin(hint) is Literal:
        if _word(value) not in get_args(hint):
            raise ValueError(f"cannot be {value!r}: {suggest(_word(value), get_args(hint))}")
        return _word(value)
    number = parse_number(str(value))
    if math.fabs(number) > _LARGEST:
        raise ValueError(f"is too large at {number:g}")
    if hint is float:
        return number
    if not number.is_integer():
        raise ValueError(f"must be a whole number, not {value}")
    return int(value) if str(value).isdecimal() else int(number)


def _check_bounds(field: Field[Any], value: Any, key: str) -> None:
    for number in value if isinstance(value, list) else [value]:
        for name, holds in _BOUNDS.items():
            bound = field.metadata.get(name)
            if bound is not None and isinstance(number, int | float) and not holds(number, bound):
                limit = f"{name.replace('_', ' ')} {bound}"
                raise BadKey(key, f"must be {limit}, not {number:.12g}")


def _word(value: Any) -> str:
    return str(value).strip().lower().replace("-", "_")


def _show(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a set of keys"
    return "null" if value is None else repr(value)
