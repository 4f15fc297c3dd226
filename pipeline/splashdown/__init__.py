"""Launch-vehicle guidance that holds a spent stage's splash-down point.

The names in `__all__` are the public API. Each is imported on first use, since the numerical
ones take a second to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from splashdown.errors import InfeasibleError, InputError, SplashdownError

if TYPE_CHECKING:
    from splashdown.config.compose import load_config
    from splashdown.flight.fly import fly
    from splashdown.flight.rehearsal import solve_nominal
    from splashdown.guidance.command import Command
    from splashdown.guidance.mpc import Guidance
    from splashdown.results import open_result as open_results

__all__ = [
    "Command",
    "Guidance",
    "InfeasibleError",
    "InputError",
    "SplashdownError",
    "fly",
    "load_config",
    "open_results",
    "solve_nominal",
]

_HOMES = {
    "Command": ("guidance.command", "Command"),
    "Guidance": ("guidance.mpc", "Guidance"),
    "fly": ("flight.fly", "fly"),
    "load_config": ("config.compose", "load_config"),
    "open_results": ("results", "open_result"),
    "solve_nominal": ("flight.rehearsal", "solve_nominal"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module, attribute = _HOMES[name]
    return getattr(import_module(f"{__name__}.{module}"), attribute)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
