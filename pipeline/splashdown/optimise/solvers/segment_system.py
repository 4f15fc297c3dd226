"""One segment's linearised collocation equations, Eq. (52), solved forward or in adjoint form.

The unknown is the `forcing`: the change of acceleration at the nodes. With Radau's integral ∫,

    velocity = given_velocity + h·∫forcing
    position = given_position + h²·∫∫forcing
    forcing  = given_forcing + by_position·position + by_velocity·velocity

In near vacuum the last line barely depends on the first two, and repeating them converges in a few
passes. A long coast or a re-entry needs the system's inverse. That is kept from one iteration and
one cycle to the next: residuals are exact, so an old inverse costs only an extra pass.
"""

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.radau import WIDTH, Rule
from splashdown.physics.simd import (
    add_pointwise,
    add_pointwise_transposed,
    add_product,
    clear,
    copy,
    decrease,
    increase,
    sum_of_squares,
)
from splashdown.physics.vectors import ZERO, set_column

PASSES = 7
"""A solve that takes more than this is worth a new inverse."""
FINE = 1e-7
"""A tolerance this tight, or tighter, is allowed twice as many passes."""


@kernel
def _forward_pass(model: Model, rule: Rule, order: int, duration: float) -> None:
    copy(model.position, model.given_position)
    copy(model.velocity, model.given_velocity)
    add_product(model.position, duration**2, model.forcing, rule.twice, order)
    add_product(model.velocity, duration, model.forcing, rule.once, order)
    copy(model.residual, model.given_forcing)
    add_pointwise(model.residual, model.by_position, model.position)
    add_pointwise(model.residual, model.by_velocity, model.velocity)
    for node in range(order, WIDTH):
        set_column(model.residual, node, ZERO)


@kernel
def _adjoint_pass(model: Model, rule: Rule, order: int, duration: float) -> None:
    copy(model.position, model.given_position)
    copy(model.velocity, model.given_velocity)
    add_pointwise_transposed(model.position, model.by_position, model.forcing)
    add_pointwise_transposed(model.velocity, model.by_velocity, model.forcing)
    clear(model.residual)
    add_product(model.residual, duration**2, model.position, rule.twice_adjoint, order + 1)
    add_product(model.residual, duration, model.velocity, rule.once_adjoint, order + 1)


@kernel
def _settled(model: Model, tolerance: float) -> bool:
    """Turn the forcing that a pass left in `residual` into its residual; is that small?"""
    size = sum_of_squares(model.residual)
    decrease(model.residual, model.forcing)
    return sum_of_squares(model.residual) <= tolerance**2 * size


@kernel
def _assemble(model: Model, rule: Rule, order: int, duration: float) -> None:
    system = model.inverse_adjoint
    clear(system)
    for row in range(3):
        for axis in range(3):
            for node in range(order):
                by_position = model.by_position[row, axis, node] * duration**2
                by_velocity = model.by_velocity[row, axis, node] * duration
                for source in range(order):
                    system[row * WIDTH + node, axis * WIDTH + source] = -(
                        by_position * rule.twice_adjoint[node, source]
                        + by_velocity * rule.once_adjoint[node, source]
                    )
    for place in range(3 * WIDTH):
        system[place, place] += 1.0


@kernel
def _invert(model: Model) -> None:
    """Gauss–Jordan elimination in place. Integration is causal, so with nodes in time order the
    system is close to triangular with a dominant diagonal, and needs no pivoting."""
    system, line = model.inverse_adjoint, model.inverse[0]
    size = len(line)
    for step in range(size):
        pivot = step % 3 * WIDTH + step // 3
        reciprocal = 1.0 / system[pivot, pivot]
        system[pivot, pivot] = 1.0
        for place in range(size):
            line[place] = system[pivot, place] * reciprocal
        for row in range(size):
            factor = system[row, pivot]
            if factor != 0.0:
                system[row, pivot] = 0.0
                for place in range(size):
                    system[row, place] -= factor * line[place]
        for place in range(size):
            system[pivot, place] = line[place]
    for row in range(size):
        for place in range(size):
            model.inverse[row, place] = system[place, row]


@kernel
def solve_segment(
    model: Model, rule: Rule, order: int, duration: float, tolerance: float, adjoint: bool
) -> None:
    """Solve for the model's `forcing`, `position` and `velocity`, from its `given_` fields.

    On entry, `forcing` is the first guess, and must be zero beyond the nodes.
    """
    for attempt in range(2):
        if attempt == 1:
            _assemble(model, rule, order, duration)
            _invert(model)
            model.inverse_order = order
            clear(model.forcing)
        for _ in range(PASSES if tolerance > FINE else 2 * PASSES):
            if adjoint:
                _adjoint_pass(model, rule, order, duration)
            else:
                _forward_pass(model, rule, order, duration)
            if _settled(model, tolerance):
                return
            if model.inverse_order == order:
                inverse = model.inverse_adjoint if adjoint else model.inverse
                add_product(model.forcing, 1.0, model.residual, inverse, 3 * WIDTH)
            else:
                increase(model.forcing, model.residual)
