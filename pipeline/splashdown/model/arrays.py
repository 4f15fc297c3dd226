"""Arrays, and the fields of a record that are stored as NetCDF variables."""

from collections.abc import Sequence
from dataclasses import Field, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]


def variable(units: str, long_name: str, *dims: str, history: bool = False, **kwargs: Any) -> Any:
    metadata = {"units": units, "long_name": long_name, "dims": dims, "history": history}
    return field(metadata=metadata, **kwargs)


def scalar(units: str, long_name: str) -> Any:
    return variable(units, long_name, default=np.nan)


def series(units: str, long_name: str, *dims: str, dtype: type = float, **kwargs: Any) -> Any:
    shape = tuple(3 if dim == "axis" else 0 for dim in dims)
    return variable(
        units, long_name, *dims, default_factory=lambda: np.empty(shape, dtype), **kwargs
    )


def history(units: str, long_name: str, *dims: str) -> Any:
    """A series that is stored in single precision, and only if histories are asked for."""
    return series(units, long_name, *dims, history=True)


def in_degrees(spec: Field[Any]) -> bool:
    """Whether a field is stored in degrees, although it is in radians in memory."""
    return spec.metadata["units"].startswith("degree")


def padding(dtype: np.dtype) -> float | int | str:
    """What fills the end of a series that is shorter than its dimension."""
    return {"f": np.nan, "i": -1}.get(dtype.kind, "")


def join_padded(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Concatenate rows, padding each series to the longest."""
    shapes = {part.shape[1:] for part in parts}
    if len(shapes) == 1:
        return np.concatenate(parts)
    widest = tuple(map(max, zip(*shapes, strict=True)))
    return np.concatenate([padded(part, widest) for part in parts])


def padded(rows: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """Pad each row to `shape`."""
    if rows.shape[1:] == shape:
        return rows
    wider = np.full((len(rows), *shape), padding(rows.dtype), rows.dtype)
    wider[tuple(map(slice, rows.shape))] = rows
    return wider
