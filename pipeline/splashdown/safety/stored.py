"""A search as rare.nc holds it, beside each of its flights' own variables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splashdown.errors import InputError
from splashdown.model.arrays import Array, Integers, variable
from splashdown.safety.budget import SIDES
from splashdown.safety.frame import Frame
from splashdown.safety.levels import Level, Lineage, Move, levels_of, lineage_of

MOVE_VARIABLES = {"step": "move_size"} | {
    name: f"chain_{name}" for name in ("body", "level", "ancestor", "threshold")
}
"""The variable of each field of `Move` that has another name."""


@dataclass(frozen=True, eq=False)
class Search:
    """In the file's units. `side` is in the order of `SIDES`."""

    run: Integers = variable("1", "flight index", "run")
    parent: Integers = variable("1", "flight that it is moved from; -1 if independent", "run")
    move_size: Array = variable("1", "weight of its own normals against its parent's", "run")
    reach: Array = variable(
        "m", "of the debris of its chain's body; inf if it failed", "run", "side"
    )
    chain: Integers = variable("1", "first flight of its chain", "run")
    chain_body: Integers = variable("1", "frame of the body that its chain searches", "run")
    chain_level: Integers = variable("1", "level of its chain; 0 if independent", "run")
    chain_ancestor: Integers = variable("1", "chain that its chain starts from", "run")
    chain_threshold: Array = variable("m", "beyond which its chain takes a move", "run", "side")

    frame_body: tuple[str, ...] = variable("1", "body that was searched", "frame")
    frame_longitude: Array = variable("degrees_east", "longitude that reach is from", "frame")
    frame_latitude: Array = variable("degrees_north", "latitude that reach is from", "frame")
    frame_azimuth: Array = variable("degree", "azimuth toward the long side", "frame")
    independent_reach: Array = variable(
        "m", "toward long, short, left and right", "independent", "frame", "side"
    )

    @classmethod
    def of(cls, frames: Mapping[str, Frame], independent: Array, moves: Sequence[Move]) -> "Search":
        columns: dict[str, Any] = move_columns(moves)
        for number, name in enumerate(Frame._fields):
            columns[f"frame_{name}"] = np.array([frame[number] for frame in frames.values()])
        return cls(**columns, frame_body=tuple(frames), independent_reach=independent)

    @classmethod
    def read(cls, dataset: Any) -> "Search":
        """Raises InputError if the file lacks a part."""
        if lacking := [spec.name for spec in fields(cls) if spec.name not in dataset]:
            path = dataset.encoding["source"]
            raise InputError(f"{path} is not a whole splashdown result: it lacks {lacking[0]}")
        values: dict[str, Any] = {spec.name: dataset[spec.name].values for spec in fields(cls)}
        values["frame_body"] = tuple(map(str, values["frame_body"]))
        return cls(**values)

    def frame(self, body: str) -> Frame:
        number = self.frame_body.index(body)
        return Frame(*(float(getattr(self, f"frame_{name}")[number]) for name in Frame._fields))

    @cached_property
    def levels(self) -> dict[str, list[Level]]:
        """By body."""
        moves = moves_in(vars(self))
        return {
            body: levels_of(number, self.independent_reach[:, number], moves)
            for number, body in enumerate(self.frame_body)
        }

    def lineages(self, flights: Iterable[int]) -> list[Lineage]:
        steps = zip(self.run.tolist(), self.parent.tolist(), self.move_size.tolist(), strict=True)
        parents = {run: (parent, step) for run, parent, step in steps if parent >= 0}
        return [lineage_of(flight, parents) for flight in flights]


def no_move(run: int) -> Move:
    """What is stored of an independent flight."""
    unknown = [np.nan] * len(SIDES)
    return Move(run, -1, 1.0, unknown, -1, 0, -1, -1, unknown)


def move_columns(moves: Sequence[Move]) -> dict[str, NDArray[Any]]:
    columns = zip(Move._fields, zip(*moves, strict=True), strict=True)
    return {MOVE_VARIABLES.get(name, name): np.array(values) for name, values in columns}


def moves_in(columns: Mapping[str, NDArray[Any]]) -> list[Move]:
    values = (columns[MOVE_VARIABLES.get(name, name)].tolist() for name in Move._fields)
    return [Move(*row) for row in zip(*values, strict=True)]
