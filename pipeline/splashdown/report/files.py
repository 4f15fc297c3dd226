"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from splashdown.errors import InputError, SplashdownError


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None


def write(path: Path, content: bytes | str | Iterable[str]) -> None:
    make_folder(path.parent)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with temporary.open("wb") as file:
            for piece in [content] if isinstance(content, bytes | str) else content:
                file.write(piece.encode() if isinstance(piece, str) else piece)
        temporary.replace(path)
    except OSError as error:
        raise SplashdownError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def replace_set(folder: Path, files: Mapping[str, bytes | str]) -> None:
    """Write files by relative name, and remove those of the last set that this one lacks."""
    index = folder / ".report-files"
    with suppress(OSError):
        stale = set(index.read_text("utf-8", errors="replace").splitlines()) - set(files)
        for path in (*folder.glob("*"), *folder.glob("*/*")):
            if path.relative_to(folder).as_posix() in stale:
                path.unlink()
    write(index, (f"{name}\n" for name in files))
    for name, content in files.items():
        write(folder / name, content)
