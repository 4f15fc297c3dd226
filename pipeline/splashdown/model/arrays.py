"""Arrays, and the fields of a record that are stored as NetCDF variables."""

from dataclasses import field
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


def padding(dtype: np.dtype) -> float | int | str:
    """What fills the end of a series that is shorter than its dimension."""
    return {"f": np.nan, "i": -1}.get(dtype.kind, "")
