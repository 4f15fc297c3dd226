"""A mission as an ordered list of phases, derived from the vehicle (the paper's Fig. 1)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

from splashdown.model.ascent import SIMULTANEOUS, Grid, Motor
from splashdown.model.bodies import bodies_of, leaves_at_burnout
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.physics.motors import combine

FIRST_COAST, FIRST_RESTART, FIRST_FALL = 20.0, 60.0, 1000.0
"""Seconds that a free coast between stages, one between burns and a fall last until solved for."""
BRIEF = 10.0
"""A guided phase that a jettison ends within this many seconds gets the `shrouded` mesh."""

TURN_ALLOWANCE = math.radians(60)
"""A quick turn has a phase of its own, long enough for this angle: a long phase's polynomial would
ring after it. Such turns start free steering, flank a staging in the air, and reach the neutral
axis."""
PLANNED_RATE = 0.75
"""The part of a stage's rate of turn that the nodes may use. Between them it turns faster."""
HELD_SLEW = 0.1
"""The part of the slew limit that `flyable` plans to use after the turn."""
LEAST_LINK = 1e-3
"""A direction may always differ by this much from the one before: a cone needs an interior."""


class Kind(IntEnum):
    PITCH_PROGRAM = 0
    GRAVITY_TURN = 1
    STEERED = 2
    COAST = 3
    FALL = 4


@dataclass(frozen=True)
class Phase:
    name: str
    kind: Kind
    stage: int
    """The stage that burns, that ignites next, or that falls."""
    duration: float
    """For a free phase, the current value."""
    grid: Grid
    free: bool = False
    motor: Motor | None = None
    dropped: tuple[SpentBody, ...] = ()
    """The bodies that separate as the phase starts."""
    exposed: bool = False
    """The heat-flux limit applies."""
    guided: bool = False
    parts: bool = False
    """Its stage separates as it ends."""
    turn_rate: float = math.inf
    swing: float = math.inf
    """Limits the turn rate to this angle over what remains of the phase."""
    impulse: float = 0.0
    """Δv along the burnout direction as a fall starts: Eq. (18)."""

    @property
    def dropped_mass(self) -> float:
        """Eqs. (14) and (15)."""
        return float(sum(body.count * body.mass for body in self.dropped))

    def refined(self, factor: int = 1, longest: float = math.inf) -> "Phase":
        """With `factor` times the segments, or more if any would last over `longest` seconds."""
        segments = max(factor * self.grid.segments, math.ceil(self.duration / longest))
        return replace(self, grid=replace(self.grid, segments=segments))


Program = list[tuple[float, Phase]]
"""How a stage is steered from each of these times after its ignition on."""


def ascent_phases(scenario: Scenario, to_neutral_axis: bool = False) -> list[Phase]:
    """The phases from the pad to orbit, with or without a turn to the neutral axis."""
    vehicle, mesh = scenario.vehicle, scenario.mesh
    phases: list[Phase] = []
    for index, stage in enumerate(vehicle.stages):
        program = _steering_program(scenario, index, to_neutral_axis)
        own = list(_burn_phases(scenario, index, program, any(each.exposed for each in phases)))
        own[-1] = replace(own[-1], parts=index < len(vehicle.stages) - 1)
        if stage.coast_before != 0:
            free = stage.coast_before is None
            grid = mesh.long_coast if free else mesh.short_coast
            coast = Phase(
                f"coast before {stage.name}",
                Kind.COAST,
                index,
                stage.coast_before or FIRST_COAST,
                grid if index > vehicle.guided_stage else mesh.lower,
                free=free,
                exposed=phases[-1].exposed,
                turn_rate=PLANNED_RATE * stage.max_turn_rate,
            )
            own.insert(0, coast)
        below = (body for body in bodies_of(vehicle) if body.stage == index - 1)
        spent = tuple(body for body in below if leaves_at_burnout(vehicle, body))
        own[0] = replace(own[0], dropped=spent + own[0].dropped)
        phases += own
    return phases


def fall_phases(scenario: Scenario) -> list[Phase]:
    """The returns of a guided stage that is held: the nominal one, and perhaps the perturbed."""
    stage, algorithm = scenario.vehicle.guided_stage, scenario.algorithm
    nominal = Phase("return", Kind.FALL, stage, FIRST_FALL, scenario.mesh.fall, free=True)
    perturbed = replace(nominal, name="perturbed return", impulse=algorithm.neutral_axis_dv)
    return [nominal, perturbed] if algorithm.has_perturbed_return else [nominal]


def all_phases(scenario: Scenario, held: bool) -> list[Phase]:
    """The ascent's phases, and the returns if the guided stage's splash-down is held."""
    ascent = ascent_phases(scenario, held and scenario.algorithm.has_perturbed_return)
    return ascent + fall_phases(scenario) if held else ascent


def lift_off_mass(scenario: Scenario) -> float:
    """The vehicle's mass on the pad, without the payload."""
    vehicle = scenario.vehicle
    return sum(
        stage.dry_mass + stage.motor.propellant_mass + sum(j.mass for j in stage.jettisons)
        for stage in vehicle.stages
    ) + sum(b.count * (b.dry_mass + b.motor.propellant_mass) for b in vehicle.boosters)


def _burn_phases(
    scenario: Scenario, index: int, program: Program, exposed: bool
) -> Iterator[Phase]:
    """One stage's burn, cut at each event."""
    vehicle = scenario.vehicle
    stage = vehicle.stages[index]
    boosters = vehicle.boosters if index == 0 else ()
    firings = [(stage.motor, 0.0, 1), *((b.motor, b.ignition, b.count) for b in boosters)]
    drops = [(body.after_ignition, body) for body in bodies_of(vehicle) if body.stage == index]
    exposures = [j.after_ignition for j in stage.jettisons if j.exposes_payload]

    events = [time for time, _ in (*drops, *program)]
    events += [time for motor, at, _ in firings for time in (at, at + motor.burn_time)]
    cuts = [0.0]
    for time in sorted(min(time, stage.motor.burn_time) for time in events):
        if time > cuts[-1] + SIMULTANEOUS:
            cuts.append(time)

    for start, end in pairwise(cuts):
        template = [phase for time, phase in program if time <= start + SIMULTANEOUS][-1]
        phase = replace(
            template,
            duration=end - start,
            motor=combine(firings, start, end),
            dropped=tuple(body for time, body in drops if abs(time - start) <= SIMULTANEOUS),
            exposed=exposed or any(time <= start + SIMULTANEOUS for time in exposures),
        )
        for jettison in stage.jettisons:
            if abs(jettison.after_ignition - end) <= SIMULTANEOUS:
                brief = phase.guided and phase.duration < BRIEF
                grid = scenario.mesh.shrouded if brief else phase.grid
                phase = replace(phase, name=f"{phase.name}, {jettison.name} on", grid=grid)
        # In a sliver of a phase, closer nodes could not be held to the rate of turn.
        nodes = stage.max_turn_rate * phase.duration / (2 * LEAST_LINK)
        if phase.kind == Kind.STEERED and nodes < phase.grid.segments * phase.grid.order:
            phase = replace(phase, grid=Grid(1, min(max(int(nodes), 2), phase.grid.order)))
        last_stage = index == len(vehicle.stages) - 1
        if end == cuts[-1] and stage.liquid and (last_stage or stage.burns > 1):
            yield from _restarts(phase, stage.burns, scenario.mesh.long_coast)
        else:
            yield phase


def _restarts(whole: Phase, burns: int, coast_grid: Grid) -> Iterator[Phase]:
    """A liquid stage's burns of free length, which start with equal shares of its propellant."""
    burn = replace(whole, duration=whole.duration / burns, free=True)
    yield burn if burns == 1 else replace(burn, name=f"{whole.name}, burn 1")
    for number in range(2, burns + 1):
        name = f"{whole.name}, coast {number - 1}"
        coast = Phase(name, Kind.COAST, whole.stage, FIRST_RESTART, coast_grid, free=True)
        yield replace(coast, exposed=whole.exposed, turn_rate=whole.turn_rate)
        yield replace(burn, name=f"{whole.name}, burn {number}", dropped=())


def _steering_program(scenario: Scenario, index: int, to_neutral_axis: bool) -> Program:
    vehicle, mesh = scenario.vehicle, scenario.mesh
    stage, rate = vehicle.stages[index], PLANNED_RATE * vehicle.stages[index].max_turn_rate
    steered = Phase(stage.name, Kind.STEERED, index, 0.0, mesh.burn, turn_rate=rate)
    if index > vehicle.guided_stage:
        return _setting_off(scenario, steered, 0.0)
    name = f"{stage.name}, gravity turn"
    turn = replace(steered, name=name, kind=Kind.GRAVITY_TURN, grid=mesh.lower)
    program = [(0.0, turn)]
    if index == 0:
        rise = replace(turn, name="vertical rise", kind=Kind.PITCH_PROGRAM)
        kicked = vehicle.vertical_rise + vehicle.pitch_over
        program = [
            (0.0, rise),
            (vehicle.vertical_rise, replace(rise, name="pitch-over")),
            (kicked, replace(turn, name="pitch-back", grid=mesh.short_coast)),
            (kicked + vehicle.pitch_back, turn),
        ]
    if index < vehicle.guided_stage:
        return program
    before = [each for each in program if each[0] < vehicle.free_steering_after]
    return before + _guided_program(scenario, to_neutral_axis)


def _quick_turn(scenario: Scenario, burn: Phase, start: float) -> float:
    """How long a quick turn's phase is, in a burn that is steered from `start` on."""
    stage = scenario.vehicle.stages[burn.stage]
    needed = TURN_ALLOWANCE / (PLANNED_RATE * stage.max_turn_rate)
    return min(needed, (stage.motor.burn_time - start) / 8)


def _setting_off(scenario: Scenario, burn: Phase, start: float) -> Program:
    """A steered burn. It starts with a quick turn, if one may be due that no coast allows for."""
    vehicle, turning = scenario.vehicle, _quick_turn(scenario, burn, start)
    coast = 0.0 if start else vehicle.stages[burn.stage].coast_before
    turned = math.inf if coast is None else coast * burn.turn_rate
    if not (turning and turned < 1.5 * TURN_ALLOWANCE and burn.stage <= vehicle.guided_stage + 1):
        return [(start, burn)]
    first = replace(burn, name=f"{burn.name}, first turn", grid=scenario.mesh.short_coast)
    return [(start, first), (start + turning, burn)]


def _guided_program(scenario: Scenario, to_neutral_axis: bool) -> Program:
    vehicle, algorithm, mesh = scenario.vehicle, scenario.algorithm, scenario.mesh
    stage = vehicle.stages[vehicle.guided_stage]
    start, burnout = vehicle.free_steering_after, stage.motor.burn_time
    slew = min(algorithm.slew_limit or math.inf, stage.max_turn_rate)
    rate = (1 - algorithm.slew_reserve) * slew
    main = Phase(stage.name, Kind.STEERED, vehicle.guided_stage, 0.0, mesh.guided, turn_rate=rate)
    main = replace(main, guided=True)
    program = _setting_off(scenario, main, start)
    turn = replace(main, name=f"{stage.name}, turn", grid=mesh.short_coast)
    neutral = replace(main, name=f"{stage.name}, neutral axis", grid=mesh.neutral_axis)
    if not to_neutral_axis:
        turning = _quick_turn(scenario, main, start)
        return program + [(burnout - turning, turn)] * (vehicle.guided_stage == 0)
    if not algorithm.is_flyable:
        neutral = replace(neutral, turn_rate=math.inf, swing=algorithm.neutral_axis_swing)
        return [*program, (burnout - algorithm.neutral_axis_duration, neutral)]
    hold = burnout - algorithm.hold_duration
    turning = min(TURN_ALLOWANCE / rate, (burnout - start) / 2)
    return [*program, (hold - turning, turn), (hold, replace(neutral, turn_rate=HELD_SLEW * slew))]
