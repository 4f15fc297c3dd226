"""Launch-vehicle guidance that holds a spent stage's splash-down point.

The names in `__all__` are the public API. Each is imported on first use, since the numerical
ones take a second to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from splashdown.errors import InfeasibleError, InputError, SplashdownError

if TYPE_CHECKING:
    from splashdown.cli.campaign import run_campaign
    from splashdown.config.compose import load_config
    from splashdown.gnc.command import Command
    from splashdown.gnc.impact_point import predict_impact
    from splashdown.gnc.mpc import Guidance
    from splashdown.simulate.fly import fly
    from splashdown.simulate.rehearsal import solve_nominal
    from splashdown.store.netcdf import read_nominal as load_nominal
    from splashdown.store.results import open_result as open_results

__all__ = [
    "Command",
    "Guidance",
    "InfeasibleError",
    "InputError",
    "SplashdownError",
    "fly",
    "load_config",
    "load_nominal",
    "open_results",
    "predict_impact",
    "run_campaign",
    "solve_nominal",
]

_HOMES = {
    "Command": ("gnc.command", "Command"),
    "Guidance": ("gnc.mpc", "Guidance"),
    "fly": ("simulate.fly", "fly"),
    "load_config": ("config.compose", "load_config"),
    "load_nominal": ("store.netcdf", "read_nominal"),
    "run_campaign": ("cli.campaign", "run_campaign"),
    "open_results": ("store.results", "open_result"),
    "predict_impact": ("gnc.impact_point", "predict_impact"),
    "solve_nominal": ("simulate.rehearsal", "solve_nominal"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module, attribute = _HOMES[name]
    return getattr(import_module(f"{__name__}.{module}"), attribute)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
