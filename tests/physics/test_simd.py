"""The vector instructions against NumPy."""

import sys

import numba
import numpy as np
import pytest
from llvmlite import ir

from splashdown.kernels.jit import entry
from splashdown.kernels.layout import Record, record, slot
from splashdown.model.arrays import Array
from splashdown.physics import simd


class Operands(Record):
    out: Array = slot("1", "a vector at every point", 3, 24)
    left: Array = slot("1", "likewise", 3, 24)
    table: Array = slot("1", "from points to points", 24, 24)
    system: Array = slot("1", "from all components to all", 72, 72)
    matrices: Array = slot("1", "one at every point", 3, 3, 24)


@entry
def apply(x, count):
    simd.add_product(x.out, 2.0, x.left, x.table, count)
    simd.add_product(x.out, -0.5, x.left, x.system, 72)
    simd.add_pointwise(x.out, x.matrices, x.left)
    simd.decrease(x.out, x.left)
    simd.copy(x.left, x.out)
    simd.increase(x.left, x.out)
    return simd.sum_of_squares(x.left)


@pytest.mark.parametrize("count", [1, 11, 12, 23])
def test_the_operations_on_rows(count):
    random, x = np.random.default_rng(count), record(Operands)
    for name in Operands.layout.names:
        x[name] = random.normal(size=x[name].shape)
    x.table[:, count + 1 :] = 0
    expected = x.out + 2 * x.left[:, :count] @ x.table[:count] - x.left
    expected -= 0.5 * (x.left.ravel() @ x.system).reshape(3, 24)
    expected += np.einsum("ijk,jk->ik", x.matrices, x.left)
    assert apply(x, count) == pytest.approx(4 * np.sum(expected**2))
    np.testing.assert_allclose(x.out, expected, atol=1e-12)


def test_no_instruction_relies_on_a_typed_pointer(monkeypatch):
    """llvmlite is to remove them, and cannot yet be told to, since Numba still uses them."""
    seen = []

    def watched(name):
        original = getattr(ir.IRBuilder, name)

        def method(builder, pointer, *arguments, **options):
            if sys._getframe(1).f_code.co_filename == simd.__file__:
                seen.append(pointer.type.is_opaque or isinstance(pointer, ir.AllocaInstr))
                assert {"typ", "source_etype"} & set(options)
            return original(builder, pointer, *arguments, **options)

        return method

    for name in ("load", "gep"):
        monkeypatch.setattr(ir.IRBuilder, name, watched(name))
    numba.njit(apply.py_func)(record(Operands), 1)
    assert seen and all(seen)
