r"""The checkpoint: an append-only file of checksummed frames, each a batch of flights.

A frame is "\nframe SIZE CRC32\n" and SIZE bytes. The first holds the campaign's attributes as
JSON. A frame that is cut off or damaged is passed over, and those after it are still found.
"""

import json
import math
import os
import re
import time
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from splashdown.errors import SplashdownError
from splashdown.store.columns import Columns
from splashdown.store.files import replacing, writing
from splashdown.store.results import check_version

CHECKPOINT_FILE = "campaign.checkpoint"
RARE_CHECKPOINT_FILE = "rare.checkpoint"

_HEADER = re.compile(rb"frame (\d{1,10}) ([0-9a-f]{8})\n")
_LONGEST_READ = 1 << 16
_SYNC_INTERVAL = 1.0


def encode(columns: Columns) -> bytes:
    """A line of JSON with each array's name, type and shape, then the arrays' bytes."""
    layout = [[name, values.dtype.str, values.shape] for name, values in columns.items()]
    return b"".join([json.dumps(layout).encode(), b"\n", *(v.tobytes() for v in columns.values())])


def decode(batch: bytes) -> Columns:
    offset = batch.index(b"\n") + 1
    columns = {}
    for name, dtype, shape in json.loads(batch[:offset]):
        columns[name] = np.frombuffer(batch, dtype, math.prod(shape), offset).reshape(shape)
        offset += columns[name].nbytes
    return columns


class Checkpoint:
    def __init__(self, folder: Path, name: str = CHECKPOINT_FILE) -> None:
        self.path = folder / name
        self.damaged = False
        """Whether a scan has met bytes that belong to no whole frame."""
        self._synced = -math.inf

    def attributes(self) -> dict[str, Any] | None:
        """The campaign's attributes. If they are lost, no flight in the file can be trusted."""
        for offset, payload in self._frames():
            if offset != 1 or not payload.startswith(b"{"):
                break
            attributes = json.loads(payload)
            check_version(attributes["format_version"], self.path)
            return attributes
        return None

    def batches(self) -> Iterator[tuple[int, Columns]]:
        """Each whole batch, with the offset at which `read` finds it again."""
        for offset, payload in self._frames():
            if payload.startswith(b"["):
                yield offset, decode(payload)

    def read(self, offset: int) -> Columns:
        with self.path.open("rb") as file:
            file.seek(offset)
            payload = _read_frame(file, file.readline(_LONGEST_READ))
        if payload is None:
            raise SplashdownError(
                f"{self.path} was damaged during the run; the same command flies that part again"
            )
        return decode(payload)

    def create(self, attributes: Mapping[str, Any]) -> None:
        with replacing(self.path) as temporary:
            temporary.write_bytes(_frame(json.dumps(attributes).encode()))

    def append(self, batch: bytes) -> int:
        """Store an encoded batch and return its offset."""
        with writing(self.path), self.path.open("r+b") as file:
            offset = file.seek(0, os.SEEK_END) + 1
            file.write(_frame(batch))
            # Closing the file outlasts this process; syncing it also outlasts the machine.
            if time.monotonic() - self._synced > _SYNC_INTERVAL:
                file.flush()
                os.fsync(file.fileno())
                self._synced = time.monotonic()
        return offset

    def _frames(self) -> Iterator[tuple[int, bytes]]:
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            while line := file.readline(_LONGEST_READ):
                offset = file.tell() - len(line)
                if (payload := _read_frame(file, line)) is not None:
                    yield offset, payload
                elif line != b"\n":
                    self.damaged = True
                    file.seek(offset + len(line))


def _frame(payload: bytes) -> bytes:
    return b"\nframe %d %08x\n%b" % (len(payload), zlib.crc32(payload), payload)


def _read_frame(file: BinaryIO, header: bytes) -> bytes | None:
    match = _HEADER.fullmatch(header)
    if not match or int(match[1]) > os.fstat(file.fileno()).st_size - file.tell():
        return None
    payload = file.read(int(match[1]))
    return payload if zlib.crc32(payload) == int(match[2], 16) else None
