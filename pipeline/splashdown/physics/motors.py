"""Thrust and flow against time, for motors that burn alone or side by side."""

from collections.abc import Sequence

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.model.arrays import Array
from splashdown.model.ascent import Motor

TIME, THRUST, FLOW, BURNT = range(4)
"""The columns of a burn table."""


def combine(firings: Sequence[tuple[Motor, float, int]], start: float, end: float) -> Motor:
    """The one motor that stands for all that burn from `start` to `end`.

    A firing is a motor, its ignition time and a count. None may start or stop in between.
    """
    middle = (start + end) / 2
    burning = [(m, at, count) for m, at, count in firings if at < middle < at + m.burn_time]
    inner = {at + t for m, at, _ in burning for t in m.time if start + 1e-6 < at + t < end - 1e-6}
    time = np.array([start, *sorted(inner), end])
    time = time[np.diff(time, prepend=-np.inf) > 1e-9]
    thrust, flow = np.zeros((2, len(time)))
    for motor, ignition, count in burning:
        thrust += count * np.interp(time - ignition, motor.time, motor.thrust)
        flow += count * np.interp(time - ignition, motor.time, motor.flow)
    exit_area = sum(count * motor.exit_area for motor, _, count in burning)
    return Motor(
        tuple((time - start).tolist()), tuple(thrust.tolist()), tuple(flow.tolist()), exit_area
    )


def burn_table(motor: Motor | None) -> Array:
    """Rows of time, vacuum thrust, flow and mass burnt so far. No motor burns nothing."""
    if motor is None:
        return np.array([[0.0, 0, 0, 0], [1.0, 0, 0, 0]])
    time, flow = np.array(motor.time), np.array(motor.flow)
    burnt = np.cumsum(np.r_[0, np.diff(time) * (flow[1:] + flow[:-1]) / 2])
    return np.ascontiguousarray(np.c_[time, motor.thrust, flow, burnt])


@kernel
def find_row(table: Array, first: int, last: int, time: float) -> int:
    """The row that opens the piece holding `time`, among rows `first` to `last`."""
    while last - first > 1:
        middle = (first + last) // 2
        if table[middle, TIME] <= time:
            first = middle
        else:
            last = middle
    return first


@kernel
def read_row(table: Array, row: int, time: float) -> tuple[float, float]:
    """Vacuum thrust and mass burnt at `time`, on the straight piece that `row` opens."""
    elapsed = time - table[row, TIME]
    part = elapsed / (table[row + 1, TIME] - table[row, TIME])
    thrust = table[row, THRUST] + part * (table[row + 1, THRUST] - table[row, THRUST])
    mean_flow = table[row, FLOW] + 0.5 * part * (table[row + 1, FLOW] - table[row, FLOW])
    return thrust, table[row, BURNT] + elapsed * mean_flow
