"""The instantaneous impact point: where the Keplerian orbit of a state first meets the ground.

The orbit is followed in the universal anomaly χ, for which dχ/dt = √μ/r, so that radial, elliptic
and hyperbolic orbits are one case. With α = 1/a and σ = r₀·v₀/√μ:

    U₁ = sin(√α·χ)/√α      U₂ = 2·U₁(χ/2)²      U₃ = (χ − U₁)/α
    r = (1 − U₂/r₀)·r₀ + (r₀·U₁ + σ·U₂)·v₀/√μ      √μ·t = r₀·U₁ + σ·U₂ + U₃
"""

import math

from splashdown.kernels.jit import entry, kernel
from splashdown.model.arrays import Array
from splashdown.physics.earth import Globe, as_over_sphere, fixed_vertical
from splashdown.physics.orbits import perigee_radius, semi_major_axis
from splashdown.physics.vectors import Vector, dot, load, norm, scale, shift, store

MOST_BENDING = 1.1
"""A bound on −d²h/dχ² for the height h. It is 1 over a sphere, and the rest is for flattening."""
LAST_STEP = 1e-9
"""In √m of χ, which is some micrometres of the path. The error left is of its square's order."""
PARABOLIC = 1e-14
"""In 1/m. Rounding would swamp U₃ for an α that is nearer to zero."""


@kernel
def _u1(alpha: float, chi: float) -> float:
    root = math.sqrt(abs(alpha))
    return (math.sin(root * chi) if alpha > 0.0 else math.sinh(root * chi)) / root


@kernel
def vacuum_impact(earth: Globe, position: Vector, velocity: Vector) -> tuple[float, Vector]:
    """The duration of the fall and its inertial end. The duration is NaN if it has no end.

    Each step goes as far as the height is sure to stay positive, so no grazing impact is passed
    over, and the last steps are Newton's. Below the ellipsoid, the ground is at the state's height.
    """
    if perigee_radius(earth.mu, position, velocity) > earth.radius:
        return math.nan, position
    alpha = 1.0 / semi_major_axis(earth.mu, position, velocity)
    alpha = -PARABOLIC if abs(alpha) < PARABOLIC else alpha
    start, pace = norm(position), scale(1.0 / math.sqrt(earth.mu), velocity)
    sigma, ground = dot(position, pace), min(earth.radius, norm(as_over_sphere(earth, position)))
    chi, step = 0.0, math.inf
    while alpha * chi**2 < math.tau**2:  # a revolution; false too for a state that is not finite
        u1, u2 = _u1(alpha, chi), 2.0 * _u1(alpha, chi / 2) ** 2
        here = shift(scale(1.0 - u2 / start, position), start * u1 + sigma * u2, pace)
        if step < LAST_STEP:
            return (start * u1 + sigma * u2 + (chi - u1) / alpha) / math.sqrt(earth.mu), here
        onward = shift(scale(-u1 / start, position), start * (1.0 - alpha * u2) + sigma * u1, pace)
        over = as_over_sphere(earth, here)
        height = max(norm(over) - ground, 0.0)
        climb = dot(over, as_over_sphere(earth, onward)) / norm(over)
        if alpha < 0.0 and climb > 0.0:
            break
        step = (climb + math.sqrt(climb**2 + 2.0 * MOST_BENDING * height)) / MOST_BENDING
        chi += step
    return math.nan, position


@entry
def write_impact_points(earth: Globe, times: Array, states: Array, places: Array) -> None:
    for row in range(len(times)):
        duration, end = vacuum_impact(earth, load(states[row]), load(states[row, 3:]))
        down = fixed_vertical(earth, times[row] + duration, end)
        store(places[row], scale(math.nan if math.isnan(duration) else 1.0, down))
