"""The trajectories of a stored job, as they are exported."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from splashdown.campaign.replay import replay
from splashdown.errors import InputError, SplashdownError
from splashdown.gnc.arcs import arcs_of, guided_arc
from splashdown.model.bodies import flown_bodies
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import Trajectory
from splashdown.store.folder import Restore
from splashdown.store.results import reading
from splashdown.store.trajectories.sampling import Sampled, flight_rows, separation_rows


def flown_again(
    path: Path, index: int, nominal: Nominal, step: float, restore: Restore, law: str | None
) -> tuple[Sampled, str]:
    """One flight, and why it failed if it did. What is stored of it is too coarse to sample."""
    result = replay(path, index, restore, law, step)
    if not result.agrees:
        raise SplashdownError(
            f"flight {index} no longer flies as stored; splashdown replay shows how"
        )
    scenario, flight = result.job.scenario, result.flight
    events = _ends_of_arcs(scenario, nominal) if isinstance(scenario, Scenario) else []
    bodies = [body.name for body in flown_bodies(scenario)]
    return flight_rows(flight, bodies, events, step, f"flight {index}"), flight.reason


def _ends_of_arcs(scenario: Scenario, nominal: Nominal) -> list[str]:
    first = 0 if scenario.noise.lower_stages else guided_arc(scenario, nominal).number
    return [
        f"{'burnout' if arc.burns else 'ignition'} of {scenario.vehicle.stages[arc.stage].name}"
        for arc in arcs_of(scenario, nominal)[first:]
    ]


def separations(path: Path, nominal: Nominal) -> Iterator[Sampled]:
    """Those of each flight, under its index."""
    with reading(path) as campaign:
        if campaign.attrs["kind"] != "campaign" or not campaign.separation_time.notnull().any():
            raise InputError(f"{path} has no campaign that stores the states at separation")
        columns = {spec.name: campaign[spec.name].values for spec in fields(Trajectory)}
        runs, bodies = campaign.run.values, list(map(str, campaign.body.values))
    for row, run in enumerate(runs):
        flight = Trajectory(**{name: values[row] for name, values in columns.items()})
        yield separation_rows(flight, bodies, nominal, str(run))
