"""How kernels are compiled, and where the machine code is kept.

A kernel allocates nothing: it is compiled without Numba's memory manager, which also removes all
reference counting. Its data are the records of `layout.py`.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
import platformdirs
from llvmlite import binding
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.extending import (
    models,
    overload_attribute,
    register_jitable,
    register_model,
    typeof_impl,
)

from splashdown.model import ascent

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

_PACKAGES = ("kernels", "physics", "debris", "optimise", "gnc", "simulate")


def source_digest(root: Path) -> str:
    """A hash of every file and constant that can change a kernel.

    Numba's own check looks at a function's file alone, and misses an edit to what it calls.
    """
    digest = hashlib.sha256(repr(outside_constants()).encode())
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def outside_constants() -> dict[str, float]:
    """The constants that kernels use from model/ascent.py. The rest of that file is not hashed."""
    return {name: x for name, x in vars(ascent).items() if isinstance(x, int | float)}


def _compiler_digest() -> str:
    """Machine code is for one processor, and nodes of several kinds may share a home folder."""
    config: Any = numba.config
    processor = binding.get_process_triple(), binding.get_host_cpu_name(), get_host_cpu_features()
    settings = config.CPU_NAME, config.CPU_FEATURES, config.OPT, config.BOUNDSCHECK
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
    return hashlib.sha256(repr((processor, settings, versions)).encode()).hexdigest()[:8]


@cache
def cache_folder() -> Path:
    """A folder outside the install, which may be read-only. Failing that, a temporary one."""
    root = Path(__file__).parents[1]
    place = hashlib.sha256(str(root).encode()).hexdigest()[:8]
    base = Path(os.environ.get("SPLASHDOWN_CACHE") or platformdirs.user_cache_dir("splashdown"))
    folder = base / f"kernels-{place}-{_compiler_digest()}-{source_digest(root)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        # Through the environment, local workers share it.
        os.environ["SPLASHDOWN_CACHE"] = tempfile.mkdtemp(prefix="splashdown-")
        folder = Path(os.environ["SPLASHDOWN_CACHE"], folder.name)
        folder.mkdir()
    return folder


OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compiled into each entry that calls it. Called from Python, it is plain Python.

    There is no fast-math. With it, rounding would depend on how a kernel was inlined, and freshly
    compiled code would differ in its last digits from the same code loaded from the cache.
    """
    return register_jitable(**OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A kernel that is copied into each caller, which then pays only for the results it uses."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first set up its whole compiler, which cached machine code does not need."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def entry(function: Function) -> Function:
    """A kernel that runs compiled when Python calls it, and is cached on disk."""
    dispatcher = numba.njit(**OPTIONS)(function)
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        dispatcher._cache = _Cache(function)
    finally:
        config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


_MACHINE_CODE: dict[tuple[Any, ...], Callable[..., Any]] = {}


def bound(function: Callable[..., Result], *arguments: tuple[Any, ...]) -> Callable[[], Result]:
    """An entry with all its arguments, which are named tuples whose class fixes their types.

    Numba would look through each of their members on every call.
    """
    key = function, *map(type, arguments)
    if key not in _MACHINE_CODE:
        _MACHINE_CODE[key] = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
    call = _Bound(_MACHINE_CODE[key], *arguments)
    call.entry = function
    return call


class _Bound(partial[Result]):
    entry: Callable[..., Result]

    def __reduce__(self) -> Any:
        """Machine code cannot be pickled, and a user's copy of a `Guidance` must still fly."""
        return bound, (self.entry, *self.args)


def share_properties(owner: type) -> None:
    """Let kernels read this named tuple's properties, as they do its fields."""
    # A type of its own, so that no other named tuple gains them; named so that pickle finds it.
    place = {"__module__": owner.__module__, "__qualname__": f"{owner.__qualname__}.Type"}
    kind = cast(Any, owner).Type = type("Type", (numba.types.NamedTuple,), place)
    register_model(kind)(models.TupleModel)
    typeof_impl.register(owner)(
        lambda value, context: kind([typeof_impl(x, context) for x in value], owner)
    )
    overload: Any = overload_attribute
    for attribute, member in vars(owner).items():
        if isinstance(member, property):
            overload(kind, attribute, jit_options=OPTIONS, strict=False)(_giving(member.fget))


def _giving(getter: Any) -> Callable[[Any], Any]:
    return lambda self: getter


def switch(name: str, cases: Sequence[Callable[..., Any]]) -> Callable[..., Any]:
    """A kernel that calls one of these kernels: switch(...)(n, *a) is cases[n](*a)."""
    first = cases[0]
    others = switch(name, cases[1:]) if len(cases) > 1 else None

    def only(case: int, *arguments: Any) -> Any:
        return first(*arguments)

    def chain(case: int, *arguments: Any) -> Any:
        return first(*arguments) if case == 0 else others(case - 1, *arguments)  # type: ignore[misc]

    function = chain if others else only
    function.__qualname__ = f"{name}_of_last_{len(cases)}"  # cached code is linked by name
    return kernel(function)
