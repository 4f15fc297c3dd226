"""A flight as one long vector of standard normals, which is drawn only as it is needed.

A plain flight's depends on its seed and index alone. A rare flight's is a plain one's, moved by
preconditioned Crank–Nicolson steps, z ← √(1 − s²) z + s ξ, each with another flight's normals as ξ.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from splashdown.model.arrays import Array

Moves = tuple[tuple[int, float], ...]
"""From a plain flight to a rare one: the index of each flight on the way, and the step to it."""
Shape = int | tuple[int, ...]


class MovedStream:
    """A rare flight's stream. It is asked for the same numbers as a plain flight's Generator."""

    def __init__(self, root: np.random.Generator, moves: list[tuple[np.random.Generator, float]]):
        self._root, self._moves = root, moves

    def standard_normal(self, size: Shape) -> Array:
        return self._moved(lambda random: random.standard_normal(size))

    def random(self, size: Shape) -> Array:
        return ndtr(self._moved(lambda random: ndtri(random.random(size))))

    def _moved(self, normals: Callable[[np.random.Generator], Array]) -> Array:
        z = normals(self._root)
        for random, step in self._moves:
            z = math.sqrt(1 - step * step) * z + step * normals(random)
        return z


Stream = np.random.Generator | MovedStream


class Dice(NamedTuple):
    seed: int
    root: int
    """The index of a plain flight."""
    moves: Moves = ()

    def stream(self, *purpose: int) -> Stream:
        """Each purpose has its own, so that drawing more for one shifts no other."""

        def plain(index: int) -> np.random.Generator:
            sequence = np.random.SeedSequence(self.seed, spawn_key=(index, *purpose))
            return np.random.default_rng(sequence)

        if not self.moves:
            return plain(self.root)
        return MovedStream(plain(self.root), [(plain(index), step) for index, step in self.moves])
