"""The result records, with variables for each load in the list of limits.

A load called NAME has `peak_NAME` in a nominal and in a flight. A nominal also has its history,
`NAME`, its bound, `NAME_limit`, and `NAME_price`; and if the load is on the steering,
`NAME_back_off`.
"""

import math
from collections.abc import Iterator
from dataclasses import InitVar, dataclass, fields, make_dataclass
from typing import Any, TypeVar

import numpy as np

from splashdown.model.arrays import Array, scalar, series
from splashdown.model.records import Flight, Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.limit import Stored
from splashdown.optimise.constraints.table import LIMITS

Result = TypeVar("Result", Nominal, Flight)

_LOADS = [(place, limit.name, limit.stored) for place, limit in enumerate(LIMITS) if limit.stored]
_STEERED = {name: place for place, name, _ in _LOADS if LIMITS[place].on_steering}


def peaks(values: Array) -> dict[str, float]:
    """The `peak_` fields, from rows that have a value for each limit."""
    highest = np.fmax.reduce(values, axis=0, initial=math.nan)
    return {f"peak_{name}": float(highest[place]) for place, name, _ in _LOADS}


def histories(values: Array) -> dict[str, Array]:
    return {name: values[:, place].copy() for place, name, _ in _LOADS}


def limits(bounds: Array, node_bounds: Array, prices: Array) -> dict[str, float]:
    finite = np.where(np.isfinite(bounds), bounds, math.nan)
    clear = 1 - node_bounds / np.where(finite == 0, math.nan, finite)
    return {
        **{f"{name}_limit": float(finite[place]) for place, name, _ in _LOADS},
        **{f"{name}_price": float(prices[place]) for place, name, _ in _LOADS},
        **{f"{name}_back_off": float(clear[place]) for name, place in _STEERED.items()},
    }


def of_each_limit(nominal: Nominal, suffix: str) -> Array:
    """The nominal's `NAME_suffix` for each limit, or 0 where it has none."""
    return np.nan_to_num([getattr(nominal, f"{limit.name}_{suffix}", 0.0) for limit in LIMITS])


def _variables(name: str, label: Stored, of_nominal: bool) -> Iterator[tuple[str, Any, Any]]:
    span = "" if of_nominal else ", from the start of the flight to orbit"
    yield f"peak_{name}", float, scalar(label.units, f"peak {label.long_name}{span}")
    if of_nominal:
        yield f"{name}_limit", float, scalar(label.units, f"{label.long_name} planned for, or NaN")
        yield f"{name}_price", float, scalar("kg", "final mass gained for each 100 % more of it")
        yield name, Array, series(label.units, label.long_name, "point")
    if of_nominal and name in _STEERED:
        yield f"{name}_back_off", float, scalar("1", "part of the limit that the nodes keep clear")


@dataclass(frozen=True, eq=False, repr=False)
class _Solved(Nominal):
    solved_for: InitVar[Scenario | None] = None
    """The scenario that was solved. Copies and pickles keep it, but files do not."""

    def __post_init__(self, solved_for: Scenario | None) -> None:
        object.__setattr__(self, "solved_for", solved_for)


def _with_loads(name: str, base: type[Result]) -> type[Result]:
    declared = {spec.name for spec in fields(base)}
    of_nominal = issubclass(base, Nominal)
    wanted = [new for _, load, label in _LOADS for new in _variables(load, label, of_nominal)]
    added = [new for new in wanted if new[0] not in declared]
    whole = make_dataclass(name, added, bases=(base,), frozen=True, eq=False, repr=False)
    whole.__module__ = __name__  # where pickle finds it
    return whole


WholeNominal = _with_loads("WholeNominal", _Solved)
WholeFlight = _with_loads("WholeFlight", Flight)
