"""Finding a guidance law by its name, `module:Class`. No other code imports what a user names."""

import importlib
import inspect
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import MethodType, ModuleType
from typing import Any

from splashdown.errors import InputError

BUILT_IN = "splashdown:Guidance"
LONGEST_MESSAGE = 300
_MEASURED = ("time", "position", "velocity", "mass")
_ARGUMENTS = f"{', '.join(_MEASURED)}, sensed_acceleration, attitude"
_CALLS = [
    (positional, [*sensed, *attitude])
    for attitude in (["attitude"], [])
    for positional, sensed in ((True, []), (False, ["sensed_acceleration"]), (False, []))
]
"""The ways to call a law's `step`, from the fullest down: it may leave out its last two."""


def load_law(name: str | None, folder: Path | None = None) -> type:
    """The law's class; a name of None gives the built-in one. Raises InputError if it is unusable.

    After Python's own path, the module is looked for in `folder` and in the current folder.
    """
    module_name, _, class_name = (name or BUILT_IN).partition(":")
    if name is not None:
        _search_last(folder)
    try:
        module = _import(module_name)
        law = getattr(module, class_name, None)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a script may call sys.exit as it is imported
        raise InputError(f"algorithm.law={name}: {_why_not(module_name, error)}") from error
    if fault := _fault(module, class_name, law):
        raise InputError(f"algorithm.law={name}: {fault}")
    assert isinstance(law, type)
    return law


def source_files(name: str, law: type) -> list[Path]:
    """The files of the named module, the class and its bases, but not splashdown's or Python's."""
    modules = dict.fromkeys([name.partition(":")[0], *(base.__module__ for base in law.__mro__)])
    files = (
        getattr(sys.modules.get(module), "__file__", None)
        for module in modules
        if module.partition(".")[0] not in {"splashdown", *sys.stdlib_module_names}
    )
    return [Path(file) for file in files if file]


def describe(error: BaseException, own_files: list[Path]) -> str:
    """An exception in one line, with the last place in the law's own files that it passed."""
    summary = traceback.TracebackException.from_exception(error)
    frames = [frame for frame in summary.stack if Path(frame.filename) in own_files]
    frames = frames or [frame for frame in summary.stack if not frame.filename.startswith("<")]
    where = ""
    if frames and not isinstance(error, SyntaxError):  # that one's message has its place
        where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    words = "".join(c if c.isprintable() else " " for c in str(summary)[:LONGEST_MESSAGE]).split()
    return f"{type(error).__name__}{': ' if words else ''}{' '.join(words)}{where}"


def optional_arguments(step: Callable[..., Any]) -> tuple[bool, list[str]]:
    """Whether `step` takes the sensed acceleration as a fifth argument, and what it takes by name.

    The attitude goes only to a law that names it, since one with `**others` may pass them on.
    """
    for positional, named in _CALLS:
        if _accepts(step, *_MEASURED, *[None] * positional, **dict.fromkeys(named)):
            return positional, named
    raise TypeError(f"its step must take (self, {_ARGUMENTS})")


def _accepts(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> bool:
    try:
        signature = inspect.signature(function, follow_wrapped=False)
        signature.bind(*arguments, **keywords)
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        return not keywords
    return "attitude" not in keywords or "attitude" in signature.parameters


def _search_last(folder: Path | None) -> None:
    """Add the folders to the end of Python's path, so that they shadow no installed package."""
    with suppress(FileNotFoundError):  # a worker's own folder may be gone
        for place in map(str, (folder or Path.cwd(), Path.cwd())):
            if place not in sys.path:
                sys.path.append(place)


def _import(module: str) -> ModuleType:
    if module not in sys.modules:
        importlib.invalidate_caches()  # the file may be newer than this process
    return importlib.import_module(module)


def _why_not(module: str, error: BaseException) -> str:
    if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
        parent = sys.modules.get(str(error.name).rpartition(".")[0])
        if file := getattr(parent, "__file__", None):
            return f"there is no module {error.name} in {file}"
        return f"there is no module {error.name} on Python's path or in the current folder"
    return f"importing {module} raised {describe(error, [])}"


def _fault(module: ModuleType, name: str, law: Any) -> str | None:
    if law is None:
        return f"{getattr(module, '__file__', None) or module.__name__} has no class {name}"
    if not isinstance(law, type):
        return f"{name} must be a class, not a {type(law).__name__}"
    if not callable(getattr(law, "step", None)):
        return f"{name} has no method step"
    if not _accepts(law, "scenario", "nominal"):
        return f"it must be possible to build it as {name}(scenario, nominal)"
    step = inspect.getattr_static(law, "step", None)
    try:
        if inspect.isfunction(step):
            optional_arguments(MethodType(step, law))
    except TypeError as error:
        return str(error)
    return None
