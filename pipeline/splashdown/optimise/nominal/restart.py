"""The same ascent with one more burn of the last stage: a burn is cut in two, with no pause."""

from dataclasses import replace

from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.reference import read_arc, with_durations, write_arc
from splashdown.optimise.planning.transcribe import SHORTEST_PHASE


def with_further_burn(ascent: Ascent, scenario: Scenario, phases: list[Phase]) -> Ascent:
    """`phases` are those of the scenario that has that burn."""
    was = with_durations(ascent.plan, ascent.phases)
    burns = [i for i, p in enumerate(was) if p.free and p.motor and p.stage == was[-1].stage]
    cut = max(burns, key=lambda index: was[index].duration)
    sources = [(index, 0.0, 1.0) for index in range(len(was))]
    sources[cut : cut + 1] = (cut, 0.0, 0.5), (cut, 0.5, 0.5), (cut, 0.5, 1.0)
    timed = [
        replace(
            phase,
            duration=max((end - start) * was[source].duration, SHORTEST_PHASE * phase.free),
            grid=was[source].grid if end > start else phase.grid,
        )
        for phase, (source, start, end) in zip(phases, sources, strict=True)
    ]
    longer = ascent.copy()
    longer.scenario = scenario
    old = longer.take_over(timed)
    for index, (source, start, end) in enumerate(sources):
        write_arc(longer.plan, index, read_arc(old, source), start, end)
    return longer
