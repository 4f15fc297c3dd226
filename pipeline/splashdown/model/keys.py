"""Declaring a config key, and the types that let pydantic read its value as people type it."""

import re
from collections.abc import Callable
from dataclasses import MISSING, Field, field, fields
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ValidationInfo, field_validator

from splashdown.text.numbers import parse_number

_LARGEST = 1e30
"""No key needs more, and products of such numbers stay finite."""


def key(help: str, default: Any = MISSING, **metadata: Any) -> Any:
    """A dataclass field. Its range is pydantic's `gt`, `ge`, `lt` and `le`; see `Variants` too."""
    if only := metadata.get("only"):
        help = f"{', '.join(only)}: {help}"
    if callable(default):
        return field(default_factory=default, metadata={"help": help, **metadata})
    return field(default=default, metadata={"help": help, **metadata})


def default_of(spec: Field[Any]) -> Any:
    return spec.default if spec.default_factory is MISSING else spec.default_factory()


def _from_text(read: Callable[[str], Any]) -> BeforeValidator:
    """Reads a single value from its text, and leaves any other for pydantic to refuse."""
    return BeforeValidator(lambda v: v if isinstance(v, list | dict | None) else read(str(v)))


def _number(text: str) -> float:
    number = parse_number(text)
    if abs(number) > _LARGEST:
        raise ValueError(f"is too large at {number:g}")
    return number


def _whole(text: str) -> float:
    """Digits are read exactly, since a float would round a large seed."""
    number = _number(text)
    return int(text if text.isdecimal() else number) if number.is_integer() else number


def matching(pattern: str, form: str) -> AfterValidator:
    """For text that must match the pattern, which `form` describes."""

    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"must be {form}, not {text!r}")
        return text

    return AfterValidator(check)


Number = Annotated[float, _from_text(_number)]
Whole = Annotated[int, _from_text(_whole)]
Text = Annotated[str, _from_text(str)]
ANY_CASE = _from_text(lambda text: text.strip().lower().replace("-", "_"))
"""For a choice among words."""


class Variants:
    """A group whose first key chooses a variant, such as a model of the air.

    A key declared with `only` is refused in other variants, unless it has its default. Its
    `instead` names the key that the user may have meant.
    """

    @field_validator("*")
    @classmethod
    def _check_variant(cls: Any, value: Any, validated: ValidationInfo) -> Any:
        specs = {spec.name: spec for spec in fields(cls)}
        spec, chosen = specs[str(validated.field_name)], validated.data.get(next(iter(specs)))
        only, instead = spec.metadata.get("only"), spec.metadata.get("instead")
        if only and chosen not in only and value != default_of(spec):
            hint = f"; did you mean {instead}?" if instead else ""
            raise ValueError(f"is for {' and '.join(only)} only, not {chosen}{hint}")
        return value
