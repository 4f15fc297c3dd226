"""The records that kernels work on. Each is declared once, as a class.

    class Knot(Record):
        time: float = slot("s", "from lift-off")
        direction: Array = slot("1", "of the thrust", 3)

An instance is one element of a NumPy structured array, so compiled code and Python share its
memory, and both read its fields as attributes. Nested arrays have shapes known at compile time.
"""

from collections.abc import Iterator, Sequence
from inspect import get_annotations
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from splashdown.model.arrays import Array, Integers

_ELEMENTS: dict[Any, type] = {float: float, Array: float, int: int, Integers: int, bool: int}
"""Each takes eight bytes, which keeps nested records aligned."""
CACHE_LINE = 64
"""Bytes. An array that fills whole lines starts on one, so that no vector load spans two."""


class Slot(NamedTuple):
    unit: str
    meaning: str
    shape: tuple[int, ...]


def slot(unit: str, meaning: str, *shape: int) -> Any:
    """A field. Its unit is "1" if it has none, and "scaled" if it is one of the paper's."""
    return Slot(unit, meaning, shape)


if TYPE_CHECKING:  # so that a record has its declared fields, and none of NumPy's attributes
    _Element = object
else:

    class _Element(np.void):
        __setattr__ = np.void.__setitem__  # which refuses a name that is no field


class Record(_Element):
    layout: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        members = {}
        for name, kind in get_annotations(cls).items():
            unit, meaning, shape = vars(cls)[name]
            members[name] = np.dtype((_ELEMENTS.get(kind) or kind.layout, shape))
            setattr(cls, name, property(itemgetter(name), doc=f"{meaning} [{unit}]"))
        cls.layout = np.dtype((cls, _laid_out(members)))


def _laid_out(members: dict[str, np.dtype]) -> np.dtype:
    offsets, size, widest = [], 0, 1
    for member in members.values():
        alignment = CACHE_LINE if member.shape and member.itemsize % CACHE_LINE == 0 else 1
        offsets.append(size + -size % alignment)
        size, widest = offsets[-1] + member.itemsize, max(widest, alignment)
    layout: Any = {"names": list(members), "formats": list(members.values()), "offsets": offsets}
    return np.dtype(layout | {"itemsize": size + -size % widest}, align=True)


R = TypeVar("R", bound=Record)
R_co = TypeVar("R_co", bound=Record, covariant=True)


class Records(Protocol[R_co]):
    """A one-dimensional structured array. Outside kernels, a field's name gives its column."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R_co]: ...
    @overload
    def __getitem__(self, index: int) -> R_co: ...
    @overload
    def __getitem__(self, index: slice | NDArray[Any]) -> "Records[R_co]": ...
    @overload
    def __getitem__(self, index: str) -> NDArray[Any]: ...
    def __setitem__(self, name: str, values: Any) -> None: ...


def records(count: int, kind: type[R]) -> Records[R]:
    """An array of records, filled with zeros."""
    return cast(Records[R], _zeros(count, kind.layout))


def _zeros(count: int, layout: np.dtype) -> NDArray[Any]:
    spare = np.zeros(count * layout.itemsize + CACHE_LINE, np.uint8)
    return np.ndarray(count, layout, spare, -spare.ctypes.data % CACHE_LINE)


def record(kind: type[R]) -> R:
    return records(1, kind)[0]


def array_of(single: R) -> Records[R]:
    """The one-element array that holds a record made by `record`."""
    return cast(Records[R], cast(Any, single).base)


def memory(source: Records[Record]) -> NDArray[np.uint8]:
    """A view of the bytes. NumPy would copy records a field at a time, which is slow."""
    return np.frombuffer(cast(Any, source), np.uint8)


def join(parts: Sequence[Records[R]]) -> Records[R]:
    """A new array of all the parts' records."""
    joined = cast(Records[R], _zeros(sum(map(len, parts)), cast(Any, parts[0]).dtype))
    np.concatenate([memory(part) for part in parts], out=memory(joined))
    return joined
