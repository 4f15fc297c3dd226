"""Records as the named arrays that are stored: degrees, padding, histories in single precision.

Everything here follows the fields of the two records, so a new field needs no change.
"""

from collections.abc import Mapping
from dataclasses import Field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splashdown.model.arrays import Integers, in_degrees, join_padded
from splashdown.model.records import Flight, Nominal
from splashdown.optimise.constraints.stored import WholeFlight, WholeNominal

Columns = dict[str, NDArray[Any]]
"""Arrays by variable name. Those of flights have a row a flight, and include `run`."""


def in_file_order(record: Any) -> list[Field[Any]]:
    """A record's own fields, then its bodies'. CF checkers go by a file's first latitude."""
    return sorted(fields(record), key=lambda spec: spec.kw_only is True)


def flight_fields(histories: bool) -> list[Field[Any]]:
    return [
        spec for spec in in_file_order(WholeFlight) if histories or not spec.metadata["history"]
    ]


def rare_fields() -> list[Field[Any]]:
    """A rare flight's guidance cycles are left to its replay."""
    return [spec for spec in flight_fields(False) if "step" not in spec.metadata["dims"]]


def stored_type(spec: Field[Any]) -> np.dtype:
    if spec.type in (str, tuple[str, ...]):
        return np.dtype(str)
    if spec.type in (int, bool, Integers):
        return np.dtype("<i4")
    return np.dtype("<f4" if spec.metadata["history"] else "<f8")


def nominal_columns(nominal: Nominal) -> Columns:
    return {spec.name: _stored(nominal, spec) for spec in fields(nominal)}


def nominal_from(columns: Mapping[str, NDArray[Any]]) -> Nominal:
    """A field that is newer than the columns keeps its default."""
    stored = [spec for spec in fields(WholeNominal) if spec.name in columns]
    return WholeNominal(**{spec.name: _restored(columns[spec.name], spec) for spec in stored})


def flight_columns(flights: Mapping[int, Flight], histories: bool) -> Columns:
    """Stack flights, given by index."""
    columns: Columns = {"run": np.array(list(flights), "<i8")}
    for spec in flight_fields(histories):
        rows = [_stored(flight, spec)[np.newaxis] for flight in flights.values()]
        columns[spec.name] = join_padded(rows)
    return columns


def default_rows(spec: Field[Any], count: int) -> NDArray[Any]:
    """A field's default, for flights stored before the field existed."""
    return np.repeat(_stored(Flight(status=0), spec)[np.newaxis], count, axis=0)


def _stored(record: Nominal | Flight, spec: Field[Any]) -> NDArray[Any]:
    value: Any = getattr(record, spec.name, spec.default)  # a plain `Flight` lacks the loads
    with np.errstate(over="ignore"):  # a diverged flight's history may exceed single precision
        return np.asarray(np.degrees(value) if in_degrees(spec) else value, stored_type(spec))


def _restored(values: NDArray[Any], spec: Field[Any]) -> Any:
    kind = stored_type(spec).kind
    if kind == "U":
        return tuple(map(str, values)) if values.ndim else str(values)
    values = np.array(values, np.int64 if kind == "i" else np.float64)
    if in_degrees(spec):
        values = np.radians(values)
    return values if values.ndim else values.item()
