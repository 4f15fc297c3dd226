"""The few operations that are written as vector instructions.

The planner's arithmetic is mostly on rows with one value for each Radau point, and the air's on a
few series at once. Those are too short for LLVM's loop vectoriser, so their vector form is spelt
out here. Except for `inner`, they take arrays nested in records, whose shapes are known at compile
time.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numpy.polynomial.polynomial import polyder, polyval2d

from splashdown.jit import OPTIONS, kernel
from splashdown.records import Array

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Emitter:
    """Emits code on an intrinsic's array arguments, each read as flat and by its offsets."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any):
        self.builder = builder
        self.data = [
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args, values, strict=True)
            if isinstance(kind, types.Array)
        ]

    def at(self, data: Any, offset: int) -> Any:
        """The address of the vector that starts at this element."""
        start = self.builder.gep(data, [cgutils.intp_t(offset)])
        return self.builder.bitcast(start, _VECTOR.as_pointer())

    def load(self, address: Any) -> Any:
        return self.builder.load(address, align=8)

    def spread(self, scalar: Any) -> Any:
        lanes = self.builder.insert_element(_VECTOR(None), scalar, cgutils.int32_t(0))
        return self.builder.shuffle_vector(
            lanes, lanes, ir.VectorType(cgutils.int32_t, LANES)(None)
        )

    def fused(self, a: Any, b: Any, c: Any) -> Any:
        """a·b + c"""
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        name = f"llvm.fmuladd.v{LANES}f64"
        return self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, kind, name), [a, b, c]
        )

    def accumulate(self, address: Any, a: Any, b: Any) -> None:
        self.builder.store(self.fused(a, b, self.load(address)), address, align=8)

    def lanes(self, vector: Any) -> list[Any]:
        return [self.builder.extract_element(vector, cgutils.int32_t(i)) for i in range(LANES)]

    def horner(self, coefficients: list[Any], x: Any) -> tuple[Any, Any]:
        """A polynomial's value and slope, from its coefficients from the constant up."""
        *lower, value = coefficients
        slope = None
        for coefficient in reversed(lower):
            slope = value if slope is None else self.fused(slope, x, value)
            value = self.fused(value, x, coefficient)
        return value, slope


@intrinsic
def _inner_by_lanes(_: Any, a: Any, b: Any, chunks: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emit = _Emitter(context, builder, signature, values)
        total = cgutils.alloca_once_value(builder, _VECTOR(None))
        with cgutils.for_range(builder, values[2]) as loop:
            starts = (builder.gep(emit.at(data, 0), [loop.index]) for data in emit.data)
            emit.accumulate(total, *map(emit.load, starts))
        sums = emit.lanes(emit.load(total))
        while len(sums) > 1:
            sums = [builder.fadd(x, y) for x, y in zip(sums[::2], sums[1::2], strict=True)]
        return sums[0]

    return types.float64(a, b, types.intp), generate


@kernel
def inner(a: Array, b: Array, count: int) -> float:
    """a[:count] @ b[:count], for contiguous arrays, summed in a fixed order."""
    total: float = _inner_by_lanes(a, b, count // LANES)  # type: ignore[call-arg]
    for place in range(count - count % LANES, count):
        total += a[place] * b[place]
    return total


def _add_product(_: Any, out: Any, factor: Any, left: Any, table: Any, count: Any) -> Any:
    """out += factor · left[:, :count] @ table[:count]

    `out` and `left` are read as rows of the table's width.
    """
    width, offsets = table.shape[1], range(0, out.nitems, LANES)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emit = _Emitter(context, builder, signature, values)
        out_data, left_data, table_data = emit.data
        sums = {offset: cgutils.alloca_once_value(builder, _VECTOR(None)) for offset in offsets}
        with cgutils.for_range(builder, values[4]) as loop:
            line = builder.gep(table_data, [builder.mul(loop.index, cgutils.intp_t(width))])
            for offset, total in sums.items():
                place = builder.add(loop.index, cgutils.intp_t(offset - offset % width))
                weight = emit.spread(builder.load(builder.gep(left_data, [place])))
                emit.accumulate(total, weight, emit.load(emit.at(line, offset % width)))
        for offset, total in sums.items():
            emit.accumulate(emit.at(out_data, offset), emit.spread(values[1]), emit.load(total))
        return context.get_dummy_value()

    return types.none(out, types.float64, left, table, types.intp), generate


def _pointwise_product(subscript: Callable[[int, int], int]) -> Any:
    @intrinsic
    def operation(_: Any, out: Any, matrices: Any, vectors: Any) -> Any:
        width = out.shape[1]

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            emit = _Emitter(context, builder, signature, values)
            out_data, matrix_data, vector_data = emit.data
            for i, point, j in product(range(3), range(0, width, LANES), range(3)):
                entry = emit.load(emit.at(matrix_data, subscript(i, j) * width + point))
                value = emit.load(emit.at(vector_data, j * width + point))
                emit.accumulate(emit.at(out_data, i * width + point), entry, value)
            return context.get_dummy_value()

        return types.none(out, matrices, vectors), generate

    return operation


add_product: Any = intrinsic(_add_product)
add_pointwise = _pointwise_product(lambda i, j: 3 * i + j)
"""out[:, k] += matrices[:, :, k] @ vectors[:, k], at every point k."""
add_pointwise_transposed = _pointwise_product(lambda i, j: 3 * j + i)


def polynomials(tables: Array, index: int, x: float, y: float) -> tuple[Array, Array, Array]:
    """Σ tables[index, i, j]·xⁱ·yʲ in each of the LANES, with its slopes by x and by y."""
    table = tables[index]
    forms = table, polyder(table, axis=0), polyder(table, axis=1)
    value, by_x, by_y = (np.asarray(polyval2d(x, y, form)) for form in forms)
    return value, by_x, by_y


@intrinsic
def _polynomials(_: Any, tables: Any, index: Any, x: Any, y: Any) -> Any:
    rows, columns = tables.shape[1:3]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emit = _Emitter(context, builder, signature, values)
        start = builder.mul(values[1], cgutils.intp_t(rows * columns * LANES))
        table, x, y = builder.gep(emit.data[0], [start]), *map(emit.spread, values[2:])
        terms = [emit.load(emit.at(table, term * LANES)) for term in range(rows * columns)]
        in_y = [emit.horner(terms[row * columns :][:columns], y) for row in range(rows)]
        value, by_x = emit.horner([value for value, _ in in_y], x)
        by_y, _ = emit.horner([slope for _, slope in in_y], x)
        results = [cgutils.pack_array(builder, emit.lanes(each)) for each in (value, by_x, by_y)]
        return cgutils.pack_array(builder, results)

    result = types.UniTuple(types.UniTuple(types.float64, LANES), 3)
    return result(tables, types.intp, types.float64, types.float64), generate


@overload(polynomials, jit_options=cast(Any, OPTIONS), strict=False)
def _compiled_polynomials(tables: Any, index: Any, x: Any, y: Any) -> Any:
    return lambda tables, index, x, y: _polynomials(tables, index, x, y)  # type: ignore[call-arg]


@kernel
def clear(block: Array) -> None:
    for row in range(block.shape[0]):
        for place in range(block.shape[1]):
            block[row, place] = 0.0


@kernel
def copy(target: Array, source: Array) -> None:
    for row in range(target.shape[0]):
        for place in range(target.shape[1]):
            target[row, place] = source[row, place]
