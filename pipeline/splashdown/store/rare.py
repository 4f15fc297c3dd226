"""A search's flights on disk: in a checkpoint of their own until it ends, and then in rare.nc."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splashdown.model.arrays import join_padded
from splashdown.model.run import Job
from splashdown.safety.levels import Move
from splashdown.safety.stored import Search, moves_in
from splashdown.safety.subset import Chain
from splashdown.store import provenance
from splashdown.store.checkpoint import RARE_CHECKPOINT_FILE, Checkpoint, decode
from splashdown.store.columns import Columns
from splashdown.store.netcdf import write_rare
from splashdown.store.results import CAMPAIGN_FILE, RARE_FILE, campaign_digest, reading


class RareStore:
    """The search of the campaign that the folder has now. The caller holds the folder's lock."""

    def __init__(self, job: Job) -> None:
        self._job, self._path = job, job.output / RARE_FILE
        self._checkpoint = Checkpoint(job.output, RARE_CHECKPOINT_FILE)
        with reading(job.output / CAMPAIGN_FILE) as campaign:
            self._identity = {
                "campaign_digest": campaign_digest(campaign),
                "containment": job.hazard.containment,
                "most_flights": job.hazard.flights,
            }
        self._appendable = False
        self._batches: list[Columns] = []
        self.moves: dict[int, Move] = {}
        """The move of each stored flight, by its index."""

    @property
    def published(self) -> bool:
        """Whether rare.nc holds this very search."""
        if not self._path.exists():
            return False
        with reading(self._path) as dataset:
            return self._is_own(dataset.attrs)

    def resume(self) -> None:
        """Take up the checkpoint, unless it is another search's or other packages flew it."""
        stored = self._checkpoint.attributes()
        if stored and self._is_own(stored) and not provenance.earlier_versions(stored):
            self._appendable = True
            for _, columns in self._checkpoint.batches():
                self._note(columns)

    def holds(self, chain: Chain) -> bool:
        first = self.moves.get(chain.flights[0])
        start = chain.start.flight, chain.step, chain.threshold
        whole = all(flight in self.moves for flight in chain.flights)
        return whole and first is not None and (first.parent, first.step, first.threshold) == start

    def add(self, batch: bytes) -> None:
        if not self._appendable:
            self._checkpoint.create(provenance.attributes(self._job, "rare") | self._identity)
            self._appendable = True
        self._checkpoint.append(batch)
        self._note(decode(batch))

    def columns(self, runs: ArrayLike) -> Columns:
        """If a flight was flown twice, the later one counts."""
        batches = self._batches[::-1]
        found, rows = np.unique(np.hstack([each["run"] for each in batches]), return_index=True)
        rows = rows[np.searchsorted(found, runs)]
        return {name: join_padded([each[name] for each in batches])[rows] for name in batches[0]}

    def publish(self, search: Search) -> None:
        write_rare(self._path, self.columns(search.run), search, self._job, self._identity)
        self.drop_checkpoint()

    def drop_checkpoint(self) -> None:
        self._checkpoint.path.unlink(missing_ok=True)

    def _is_own(self, attributes: Mapping[Any, Any]) -> bool:
        return all(attributes.get(name) == value for name, value in self._identity.items())

    def _note(self, columns: Columns) -> None:
        self._batches.append(columns)
        self.moves |= {move.run: move for move in moves_in(columns)}
