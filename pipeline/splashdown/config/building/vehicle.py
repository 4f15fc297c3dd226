"""The vehicle's keys as a `Vehicle`, with its order of events checked."""

import math
from dataclasses import replace
from typing import Any, TypeVar

from splashdown.config.building.bodies import build_break_up, estimated_drag
from splashdown.config.building.motor import build_motor
from splashdown.config.building.units import in_si
from splashdown.config.keys.validate import BadKey, check_rising
from splashdown.config.keys.vehicle import BoosterConfig, DragConfig, FallConfig, VehicleConfig
from splashdown.model.ascent import TURN_RATE, Booster, Drag, Jettison, Stage, Vehicle
from splashdown.store.tables.drag_table import read_drag_table
from splashdown.store.tables.table import table_text

Part = TypeVar("Part", Stage, Booster)

_SAME_TIME = 1e-9
"""Seconds within which two sums of decimal times are one instant."""


def build_vehicle(vehicle: VehicleConfig, inputs: dict[str, str], slew: float | None) -> Vehicle:
    """`slew` is the slew limit of `flyable`, or None for the paper's algorithms."""
    count = len(vehicle.stages)
    if not 2 <= count <= 5:
        raise BadKey("vehicle.stages", f"must list two to five stages, not {count}")
    guided = (vehicle.guided_stage or count - 1) - 1
    if guided >= count - 1:
        raise BadKey(
            "vehicle.guided_stage",
            f"must be 1 to {count - 1}: that stage falls, and the last one reaches orbit",
        )
    drag = build_drag(vehicle.drag, "vehicle.drag", inputs)
    spent = (
        build_drag(vehicle.spent_drag, "vehicle.spent_drag", inputs) if vehicle.spent_drag else drag
    )
    # `Vehicle.spent_drag` is the guided stage's. Where that differs, each other body gets a copy of
    # the drag that they share.
    own = vehicle.stages[guided].spent_drag
    shared = spent if isinstance(own, DragConfig) else None
    stages = tuple(_stage(vehicle, index, guided, shared, slew, inputs) for index in range(count))
    for name, value in vars(FallConfig()).items():
        if getattr(vehicle.stages[-1], name) != value:
            raise BadKey(
                f"vehicle.stages.{count - 1}.{name}", "has no use: that stage reaches orbit"
            )
    if sum(jettison.exposes_payload for stage in stages for jettison in stage.jettisons) > 1:
        raise BadKey("vehicle.stages", "has more than one jettison that exposes the payload")
    first_burnout = stages[0].motor.burn_time
    boosters = [
        _booster(b, i, first_burnout, shared, inputs) for i, b in enumerate(vehicle.boosters)
    ]
    spent = stages[guided].spent_drag or spent
    stages = (*stages[:guided], replace(stages[guided], spent_drag=None), *stages[guided + 1 :])
    wet_mass = stages[guided].dry_mass + stages[guided].motor.propellant_mass
    return in_si(
        Vehicle,
        vehicle,
        stages=tuple(_scaled(stage, vehicle) for stage in stages),
        boosters=tuple(_scaled(booster, vehicle) for booster in boosters),
        drag=drag,
        spent_drag=spent,
        guided_stage=guided,
        free_steering_after=_free_steering_after(vehicle, stages, guided),
        pitch_back=_pitch_back(vehicle, bool(slew) and stages[0].max_turn_rate < math.inf),
        mass_scale=vehicle.mass_scale_kg or wet_mass,
    )


def _stage(
    vehicle: VehicleConfig,
    index: int,
    guided: int,
    shared: Drag | None,
    slew: float | None,
    inputs: dict[str, str],
) -> Stage:
    stage, key = vehicle.stages[index], f"vehicle.stages.{index}"
    motor = build_motor(stage, key, inputs)
    if stage.liquid and (len(set(motor.thrust)) > 1 or len(set(motor.flow)) > 1):
        raise BadKey(f"{key}.liquid", "needs constant thrust and flow")
    if stage.burns > 1 and not (stage.liquid and index > guided):
        raise BadKey(f"{key}.burns", "can be over 1 only on a liquid stage above the guided one")
    if index == 0 and stage.coast_before_s != 0:
        raise BadKey(f"{key}.coast_before_s", "must be 0: the first stage ignites at lift-off")
    for number, jettison in enumerate(stage.jettisons):
        if jettison.after_ignition_s >= motor.burn_time:
            raise BadKey(
                f"{key}.jettisons.{number}.after_ignition_s",
                f"must be below the stage's burn time, {motor.burn_time:g} s",
            )
    estimates = [estimated_drag(j, vehicle) for j in stage.jettisons]
    jettisons = (
        in_si(
            Jettison,
            j,
            **_fall(j, f"{key}.jettisons.{number}", estimate or shared, inputs),
            drag_is_estimated=estimate is not None,
        )
        for number, (j, estimate) in enumerate(zip(stage.jettisons, estimates, strict=True))
    )
    return in_si(
        Stage,
        stage,
        name=stage.name or f"stage{index + 1}",
        motor=motor,
        max_turn_rate=_turn_rate(stage.max_turn_rate_deg_s, slew),
        jettisons=tuple(sorted(jettisons, key=lambda jettison: jettison.after_ignition)),
        **_fall(stage, key, shared, inputs),
    )


def _turn_rate(given: float | str | None, slew: float | None) -> float:
    if given is None:
        return slew or TURN_RATE
    return math.inf if isinstance(given, str) else math.radians(given)


def _pitch_back(vehicle: VehicleConfig, must_take_time: bool) -> float:
    given = vehicle.pitch_back_s
    if given is None or not vehicle.pitch_over_s or (must_take_time and not given):
        return vehicle.pitch_over_s
    return given


def _booster(
    booster: BoosterConfig,
    index: int,
    first_burnout: float,
    shared: Drag | None,
    inputs: dict[str, str],
) -> Booster:
    key = f"vehicle.boosters.{index}"
    motor = build_motor(booster, key, inputs)
    burnout = booster.ignition_s + motor.burn_time
    jettison = booster.jettison_s or burnout
    if jettison < burnout - _SAME_TIME:
        raise BadKey(f"{key}.jettison_s", f"is before the booster's burnout at {burnout:g} s")
    if jettison > first_burnout + _SAME_TIME:
        raise BadKey(
            key, f"is dropped at {jettison:g} s, after stage 1 burns out at {first_burnout:g} s"
        )
    return in_si(
        Booster,
        booster,
        name=booster.name or f"booster{index + 1}",
        motor=motor,
        jettison=min(max(jettison, burnout), first_burnout),
        **_fall(booster, key, shared, inputs),
    )


def _fall(
    body: FallConfig, key: str, shared: Drag | None, inputs: dict[str, str]
) -> dict[str, Any]:
    own = body.spent_drag
    drag = build_drag(own, f"{key}.spent_drag", inputs) if isinstance(own, DragConfig) else shared
    return {"spent_drag": drag, "break_up": build_break_up(body, key)}


def _scaled(part: Part, vehicle: VehicleConfig) -> Part:
    thrust = tuple(vehicle.thrust_scale * value for value in part.motor.thrust)
    motor = replace(part.motor, thrust=thrust)
    return replace(part, dry_mass=vehicle.dry_mass_scale * part.dry_mass, motor=motor)


def _free_steering_after(vehicle: VehicleConfig, stages: tuple[Stage, ...], guided: int) -> float:
    key = "vehicle.free_steering_after_s"
    pitched = vehicle.vertical_rise_s + vehicle.pitch_over_s
    if pitched >= stages[0].motor.burn_time:
        raise BadKey(
            "vehicle.pitch_over_s",
            f"ends at {pitched:g} s, and stage 1 burns out at {stages[0].motor.burn_time:g} s",
        )
    earliest = pitched if guided == 0 else 0.0
    start = vehicle.free_steering_after_s
    if start is None or abs(start - earliest) < _SAME_TIME:
        start = earliest
    if start < earliest:
        raise BadKey(key, f"is before the end of the pitch-over at {pitched:g} s")
    if start >= stages[guided].motor.burn_time:
        raise BadKey(
            key, f"must be below the guided stage's burn time, {stages[guided].motor.burn_time:g} s"
        )
    if vehicle.pitch_over_s == 0 and (guided > 0 or start > earliest):
        raise BadKey("vehicle.pitch_over_s", "must be above 0 to start the gravity turn")
    return start


def build_drag(drag: DragConfig, key: str, inputs: dict[str, str]) -> Drag:
    if drag.table is not None:
        if drag.coefficient is not None or drag.mach is not None:
            raise BadKey(f"{key}.table", "replaces coefficient and mach; make those null")
        is_powered = key == "vehicle.drag"
        table = read_drag_table(drag.table, table_text(drag.table, inputs), is_powered)
        return Drag(drag.area_m2, table.mach, table.coefficient)
    if drag.coefficient is None:
        raise BadKey(f"{key}.coefficient", "is missing: set it, or name a table")
    values = drag.coefficient if isinstance(drag.coefficient, list) else [drag.coefficient]
    mach = drag.mach or [0.0]
    if len(values) != len(mach):
        raise BadKey(
            f"{key}.coefficient",
            f"has {len(values)} values, and mach has {len(drag.mach or [])}",
        )
    check_rising(mach, f"{key}.mach")
    return Drag(drag.area_m2, tuple(mach), tuple(values))
