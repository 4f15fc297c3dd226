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

from splashdown.kernels.jit import OPTIONS, kernel
from splashdown.model.arrays import Array

LANES = 8
NARROW, REGISTERS = 4, 9
"""The lanes of a common processor's vector register, and how many of its 16 may hold sums."""
_DOUBLE, _POINTER = ir.DoubleType(), ir.PointerType()


def _opaque(builder: Any, pointer: Any) -> Any:
    """Numba still gives typed pointers, and llvmlite skips a cast to an opaque one as needless."""
    return builder.select(cgutils.false_bit, _POINTER(None), pointer)


class _Emitter:
    """Emits code on an intrinsic's array arguments, each read as flat and by its offsets.

    Its pointers are opaque, as LLVM's are, so each access names the type that it expects.
    """

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any, lanes: int = LANES):
        self.builder, self.vector = builder, ir.VectorType(_DOUBLE, lanes)
        self.data = [
            _opaque(builder, context.make_array(kind)(context, builder, value).data)
            for kind, value in zip(signature.args, values, strict=True)
            if isinstance(kind, types.Array)
        ]

    def at(self, data: Any, offset: Any, stride: int = 1) -> Any:
        """The address `offset` × `stride` elements on. The offset is an int, or computed."""
        index = cgutils.intp_t(offset) if isinstance(offset, int) else offset
        return self.builder.gep(data, [index], source_etype=ir.ArrayType(_DOUBLE, stride))

    def load(self, address: Any) -> Any:
        return self.builder.load(address, align=8, typ=self.vector)

    def load_scalar(self, address: Any) -> Any:
        return self.builder.load(address, typ=_DOUBLE)

    def spread(self, scalar: Any) -> Any:
        lanes = self.builder.insert_element(self.vector(None), scalar, cgutils.int32_t(0))
        first = ir.VectorType(cgutils.int32_t, self.vector.count)(None)
        return self.builder.shuffle_vector(lanes, lanes, first)

    def new_sum(self) -> Any:
        """The address of a vector of zeros."""
        return cgutils.alloca_once_value(self.builder, self.vector(None))

    def fused(self, a: Any, b: Any, c: Any) -> Any:
        """a·b + c"""
        kind = ir.FunctionType(self.vector, [self.vector] * 3)
        name = f"llvm.fmuladd.v{self.vector.count}f64"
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
        total = emit.new_sum()
        with cgutils.for_range(builder, values[2]) as loop:
            starts = (emit.at(data, loop.index, LANES) for data in emit.data)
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


@kernel
def sum_of_squares(block: Array) -> float:
    """The array's size must be a multiple of LANES."""
    total: float = _inner_by_lanes(block, block, block.size // LANES)  # type: ignore[call-arg]
    return total


def _add_product(_: Any, out: Any, factor: Any, left: Any, table: Any, count: Any) -> Any:
    """out += factor · left[:, :count] @ table[:count], for a table with no column after `count`.

    `out` and `left` are read as rows of the table's width. The columns are taken in blocks whose
    sums stay in the processor's registers, and a block of zeros is passed over.
    """
    width = table.shape[1]
    rows = out.nitems // width
    block = REGISTERS * NARROW // rows
    assert width % block == 0

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emit = _Emitter(context, builder, signature, values, NARROW)
        out_data, left_data, table_data = emit.data
        for first in range(0, width, block):
            places = list(product(range(rows), range(first, first + block, NARROW)))
            with builder.if_then(builder.icmp_signed(">=", values[4], cgutils.intp_t(first))):
                sums = {place: emit.new_sum() for place in places}
                with cgutils.for_range(builder, values[4]) as loop:
                    line = emit.at(table_data, loop.index, width)
                    weights = emit.at(left_data, loop.index)
                    for (row, column), total in sums.items():
                        weight = emit.load_scalar(emit.at(weights, row * width))
                        entries = emit.load(emit.at(line, column))
                        emit.accumulate(total, emit.spread(weight), entries)
                for (row, column), total in sums.items():
                    target = emit.at(out_data, row * width + column)
                    emit.accumulate(target, emit.spread(values[1]), emit.load(total))
        return context.get_dummy_value()

    return types.none(out, types.float64, left, table, types.intp), generate


def _pointwise_product(subscript: Callable[[int, int], int]) -> Any:
    @intrinsic
    def operation(_: Any, out: Any, matrices: Any, vectors: Any) -> Any:
        width = out.shape[1]

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            emit = _Emitter(context, builder, signature, values)
            out_data, matrix_data, vector_data = emit.data
            for point in range(0, width, LANES):
                given = [emit.load(emit.at(vector_data, j * width + point)) for j in range(3)]
                for i in range(3):
                    target = emit.at(out_data, i * width + point)
                    total = emit.load(target)
                    for j in range(3):
                        entry = emit.load(emit.at(matrix_data, subscript(i, j) * width + point))
                        total = emit.fused(entry, given[j], total)
                    builder.store(total, target, align=8)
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
        table = emit.at(emit.data[0], values[1], rows * columns * LANES)
        x, y = map(emit.spread, values[2:])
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


def _elementwise(operation: Callable[[_Emitter, Any, Any], Any]) -> Any:
    """target = operation(target, source), on contiguous arrays of one size, a multiple of LANES."""

    @intrinsic
    def apply(_: Any, target: Any, source: Any) -> Any:
        size = (target if isinstance(target, types.NestedArray) else source).nitems

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            emit = _Emitter(context, builder, signature, values)
            for offset in range(0, size, LANES):
                addresses = [emit.at(data, offset) for data in emit.data]
                builder.store(operation(emit, *map(emit.load, addresses)), addresses[0], align=8)
            return context.get_dummy_value()

        return types.none(target, source), generate

    return apply


copy = _elementwise(lambda emit, target, source: source)
increase = _elementwise(lambda emit, target, source: emit.builder.fadd(target, source))
decrease = _elementwise(lambda emit, target, source: emit.builder.fsub(target, source))


@kernel
def clear(block: Array) -> None:
    for row in range(block.shape[0]):
        for place in range(block.shape[1]):
            block[row, place] = 0.0
