"""The one operation that is written as vector instructions.

Applying a Radau table is a product of short rows, which LLVM's loop vectoriser leaves scalar. It is
most of the planner's arithmetic, so its vector form is spelt out here.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from splashdown.jit import Block, kernel


@intrinsic
def add_product(_: Any, out: Any, factor: Any, left: Any, table: Any, count: Any) -> Any:
    """out += factor · left[:, :count] @ table[:count], for arrays nested in records.

    `out` and `left` are read as rows of the table's width.
    """
    width = table.shape[1]
    rows = out.nitems // width
    line = ir.VectorType(ir.DoubleType(), width)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def pointer(argument: int, kind: Any) -> Any:
            array = context.make_array(signature.args[argument])
            return builder.bitcast(
                array(context, builder, arguments[argument]).data, kind.as_pointer()
            )

        def index(value: int) -> Any:
            return context.get_constant(types.intp, value)

        def read_line(start: Any, row: Any) -> tuple[Any, Any]:
            address = builder.gep(start, [builder.mul(row, index(width))])
            address = builder.bitcast(address, line.as_pointer())
            return address, builder.load(address, align=8)

        def multiply_add(total: Any, scalar: Any, vector: Any) -> Any:
            lanes = builder.insert_element(line(None), scalar, ir.IntType(32)(0))
            spread = builder.shuffle_vector(
                lanes, lanes, ir.VectorType(ir.IntType(32), width)(None)
            )
            product = builder.fmul(spread, vector, flags=("contract",))
            return builder.fadd(total, product, flags=("contract",))

        out_data, left_data, table_data = (pointer(i, ir.DoubleType()) for i in (0, 2, 3))
        sums = [cgutils.alloca_once_value(builder, line(None)) for _ in range(rows)]
        with cgutils.for_range(builder, arguments[4]) as loop:
            vector = read_line(table_data, loop.index)[1]
            for row, total in enumerate(sums):
                place = builder.add(loop.index, index(row * width))
                scalar = builder.load(builder.gep(left_data, [place]))
                builder.store(multiply_add(builder.load(total), scalar, vector), total)
        for row, total in enumerate(sums):
            address, before = read_line(out_data, index(row))
            builder.store(multiply_add(before, arguments[1], builder.load(total)), address, align=8)
        return context.get_dummy_value()

    return types.none(out, types.float64, left, table, types.intp), generate


@kernel
def clear(block: Block) -> None:
    for row in range(block.shape[0]):
        for place in range(block.shape[1]):
            block[row, place] = 0.0


@kernel
def copy(target: Block, source: Block) -> None:
    for row in range(target.shape[0]):
        for place in range(target.shape[1]):
            target[row, place] = source[row, place]
