"""A result file ends in the SHA-256 of all that comes before, so that damage to it shows.

HDF5 has no checksum for a scalar or a string. It ignores what follows the length in its own header,
and cuts that off when it writes, so a file that a user has edited on purpose has no seal.
"""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from splashdown.errors import InputError

_MARK = b"\nsplashdown sha256 "
_SIZE = len(_MARK) + 64
_HDF5_LENGTH = slice(28, 36)
"""Where a superblock of version 2 or 3 gives the file's length."""
_BLOCK = 1 << 20


def seal(path: Path) -> None:
    with path.open("r+b") as file:
        file.write(_seal_of(file, path.stat().st_size))


def check_seal(path: Path) -> None:
    status = path.stat()
    _check(path, status.st_size - _SIZE, (status.st_ino, status.st_ctime_ns))


@lru_cache(maxsize=256)
def _check(path: Path, length: int, _state: tuple[int, int]) -> None:
    """A pass is remembered, since one command may open a campaign of gigabytes several times."""
    with path.open("rb") as file:
        stated = int.from_bytes(file.read(_HDF5_LENGTH.stop)[_HDF5_LENGTH], "little")
        file.seek(max(length, 0))
        end = file.read()
        if (stated == length or end.startswith(_MARK)) and end != _seal_of(file, length):
            raise InputError(f"{path} is damaged: its contents do not match their checksum")


def _seal_of(file: BinaryIO, length: int) -> bytes:
    digest = hashlib.sha256()
    file.seek(0)
    for start in range(0, length, _BLOCK):
        digest.update(file.read(min(_BLOCK, length - start)))
    return _MARK + digest.hexdigest().encode()
