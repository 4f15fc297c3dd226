"""`splashdown run`, called from Python."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import ModuleType

import xarray

from splashdown.campaign import interrupts
from splashdown.campaign.laws import is_interactive
from splashdown.cli.jobs import carry_out
from splashdown.config.compose import one_job
from splashdown.store.results import open_result


def run_campaign(*overrides: str) -> xarray.Dataset:
    """Do what `splashdown run` does with these overrides, and open its `campaign.nc`.

    A flight that fails is in the dataset's `status`. Whatever leaves the campaign unfinished is
    raised, and the same `output` then goes on from what is stored.
    """
    job = one_job("run_campaign", overrides)
    with interrupts.handled(), nullcontext() if is_interactive(job) else _without_main():
        error = carry_out([job], flights=True, root=None).error
    if error:
        raise error
    return open_result(job.output)


@contextmanager
def _without_main() -> Iterator[None]:
    """A new worker would import the caller's script, and so run it again."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
