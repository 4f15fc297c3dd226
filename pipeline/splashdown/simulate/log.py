"""What a flight records as it goes: its guidance cycles and its histories."""

from typing import NamedTuple

import numpy as np

from splashdown.gnc.command import Command
from splashdown.model.records import ONWARD_SAMPLES, Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import histories
from splashdown.physics.earth import elevation, locate
from splashdown.simulate.score import Fields, payload_in
from splashdown.simulate.simulator import Simulator

MOST_LOST = 0.25
"""The part of the guided burn's cycles, and of those above it, that may find no plan."""
CLOCK_TICK = 2.0**-20
"""The log's times are multiples of this many seconds, as further digits would only fill files."""


class Cycle(NamedTuple):
    time: float
    solve_time: float
    command: Command


def unguided(leg: str, cycles: list[Cycle]) -> str:
    """Why these cycles do not count as guidance, or "" if they do."""
    lost = sum(cycle.command.outcome >= Outcome.UNCONVERGED for cycle in cycles)
    text = f"{lost} of the {len(cycles)} guidance cycles of {leg} found no plan"
    return text if lost > MOST_LOST * len(cycles) else ""


def cycle_log(scenario: Scenario, nominal: Nominal, cycles: list[Cycle], start: float) -> Fields:
    if not cycles:  # the flight failed before the first command
        return {}
    times, solve_times, commands = zip(*cycles, strict=True)
    _, next_times, outcomes, iterations, masses, misses, slacks, _ = zip(*commands, strict=True)
    time, outcome = np.array(times), np.array(outcomes)
    period = np.array(next_times) - time
    seconds = {
        "step_time": time - start,
        "step_period": np.where(np.isfinite(period), period, scenario.algorithm.period),
        "solve_time": np.array(solve_times),
    }
    return {name: CLOCK_TICK * np.rint(each / CLOCK_TICK) for name, each in seconds.items()} | {
        "cone_slack": max(slacks),
        "fallback_steps": int((outcome >= Outcome.UNCONVERGED).sum()),
        "rescued_steps": int((outcome == Outcome.RESCUED).sum()),
        "step_iterations": np.array(iterations),
        "step_outcome": outcome,
        "step_payload": payload_in(scenario, nominal, np.array(masses)),
        "step_miss": np.array(misses),
    }


def flown_histories(vehicle: Simulator, burnout: float) -> Fields:
    """With `onward_*`, if there are samples after the guided stage's `burnout`."""
    history = vehicle.history[: vehicle.state.samples]
    places = locate(vehicle.world.earth, history["time"], history["position"])
    names = "position", "velocity", "mass", "thrust", "thrust_direction", "body_axis"
    known = {name: history[name].copy() for name in names} | {
        "altitude": places["height"].copy(),
        "elevation": elevation(places, history["thrust_direction"]),
        "heat_flux": histories(history["limit_values"])["heat_flux"],
    }
    if len(later := np.flatnonzero(history["time"] > burnout)):
        kept = later[np.linspace(0, len(later) - 1, ONWARD_SAMPLES).round().astype(int)]
        known["onward_time"] = history["time"][kept] - vehicle.start_time
        known |= {f"onward_{name}": known[name][kept] for name in ("altitude", "heat_flux")}
    return known
