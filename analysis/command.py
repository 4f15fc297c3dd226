"""What the scripts share as commands."""

import sys
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from splashdown.errors import InputError, SplashdownError
from splashdown.report.figures.style import to_bytes
from splashdown.report.files import write


def save(figure: Figure, stem: Path) -> None:
    for suffix in ("pdf", "png"):
        write(stem.with_suffix(f".{suffix}"), to_bytes(figure, suffix))


def exit_status(work: Callable[[], None]) -> int:
    try:
        work()
    except SplashdownError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
