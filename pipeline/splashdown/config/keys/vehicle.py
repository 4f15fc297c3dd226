"""The keys of a vehicle, in the form that `schema.py` describes."""

# ruff: noqa: RUF009  (`key` returns a dataclass field)

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Annotated, Literal

from splashdown.config.keys.kinds import Curve, Idle, NonNegative, Positive, PositiveSpan, Span
from splashdown.config.limits import MOST_BANDWIDTH
from splashdown.model.ascent import (
    LEAST_BALLISTIC_COEFFICIENT,
    MAX_COPIES,
)
from splashdown.model.keys import ANY_CASE, Number, Text, Whole, key
from splashdown.model.run import Job

_GUIDANCE_READS = "inertia_kg_m2", "nozzle_arm_m", "gimbal_deg", "bandwidth_rad_s"


@dataclass(kw_only=True)
class DragConfig:
    area_m2: Number = key("reference area", ge=0)
    coefficient: Curve | None = key("one value, or one for each of mach", None)
    mach: list[NonNegative] | None = key("rising Mach numbers", None)
    table: Text | None = key("file of Mach number and coefficient, instead", None)


@dataclass(kw_only=True)
class FragmentConfig:
    name: Text | None = key("for your own reference", None)
    ballistic_coefficient_kg_m2: Number = key(
        "mass over area and drag coefficient", ge=LEAST_BALLISTIC_COEFFICIENT
    )
    speed_m_s: Number = key("imparted by the break-up, in any direction", 0.0, ge=0, le=500)


@dataclass(kw_only=True)
class FallConfig:
    spent_drag: DragConfig | Annotated[Literal["vehicle"], ANY_CASE] | None = key(
        "as it falls; null is vehicle.spent_drag, but a fairing's is estimated", None
    )
    fragments: list[FragmentConfig] | Annotated[Literal["illustrative"], ANY_CASE] | None = key(
        "a list of ballistic_coefficient_kg_m2 and speed_m_s, or illustrative", None
    )
    break_up_altitude_km: Number | None = key("where it breaks up; null is 78", None, ge=1, le=200)


@dataclass(kw_only=True)
class MotorConfig(FallConfig):
    name: Text | None = key("name in reports and overrides", None)
    dry_mass_kg: Number = key("mass once empty", gt=0)
    propellant_mass_kg: Number | None = key("null takes it from the flow or Isp", None, gt=0)
    burn_time_s: Number | None = key("null takes it from the other keys", None, gt=0)
    thrust_kn: Curve | None = key("in vacuum: constant, [start, end] or by time_s", None)
    flow_kg_s: Curve | None = key("in the forms of thrust_kn; null follows the thrust", None)
    time_s: list[NonNegative] | None = key("times from ignition of the two lists", None)
    thrust_curve: Text | None = key("table or RASP .eng file, instead of the lists", None)
    isp_s: Number | None = key("in vacuum; it sets the flow, or else scales the thrust", None, gt=0)
    exit_area_m2: Number = key("nozzle exit area, for back-pressure", 0.0, ge=0)


@dataclass(kw_only=True)
class JettisonConfig(FallConfig):
    name: Text = key("name in reports and overrides", "jettison")
    mass_kg: Number = key("mass dropped", gt=0)
    after_ignition_s: Number = key("time into this stage's burn", ge=0)
    exposes_payload: bool = key("the heat-flux limit applies from here on", False)


@dataclass(kw_only=True)
class AttitudeConfig:
    inertia_kg_m2: PositiveSpan | None = key(
        "of the stack in pitch: one number, or [start, end]", None, span="inertia"
    )
    roll_inertia_kg_m2: PositiveSpan | None = key("the same in roll", None, span="roll_inertia")
    nozzle_arm_m: PositiveSpan | None = key(
        "from the centre of mass back to the gimbal", None, span="nozzle_arm"
    )
    pressure_arm_m: Span | None = key(
        "from the centre of mass forward to the centre of pressure", None, span="pressure_arm"
    )
    normal_force_per_rad: Number | None = key("C_Nα, on the drag area", None, ge=0, le=100)
    gimbal_deg: Number | None = key("largest deflection of the nozzle", None, gt=0, le=45)
    gimbal_rate_deg_s: Number | None = key("its fastest deflection", None, gt=0)
    gimbal_lag_s: Number | None = key("its time constant", None, gt=0, le=10)
    thruster_torque_n_m: Number | None = key("about each axis, for roll and coasts", None, gt=0)
    bandwidth_rad_s: Number | None = key("of the autopilot", None, ge=0.01, le=MOST_BANDWIDTH)


@dataclass(kw_only=True)
class StageConfig(MotorConfig):
    liquid: bool = key("constant thrust; guidance may cut it off", False)
    burns: Whole = key("over 1 needs a liquid stage above the guided one", 1, ge=1, le=3)
    coast_before_s: Number | None = key("null lets the optimiser choose", 0.0, ge=0)
    max_turn_rate_deg_s: Positive | Annotated[Literal["unlimited"], ANY_CASE] | None = key(
        "a rate, or unlimited; null is algorithm.slew_limit_deg_s, or else 10", None
    )
    jettisons: list[JettisonConfig] = key("what is dropped during the burn", list)
    attitude: AttitudeConfig | None = key(
        "the stage as a rigid body; what is null is estimated", None, lists_keys=True
    )


@dataclass(kw_only=True)
class BoosterConfig(MotorConfig):
    count: Whole = key("how many; the other keys are for one", 1, ge=1, le=MAX_COPIES)
    ignition_s: Number = key("time from lift-off", 0.0, ge=0)
    jettison_s: Number | None = key("time from lift-off; null is at burnout", None, gt=0)


@dataclass(kw_only=True)
class VehicleConfig:
    name: Text = key("name in reports", "vehicle")
    stages: list[StageConfig] = key("two to five, from the bottom up")
    boosters: list[BoosterConfig] = key("sets of strap-ons beside stage 1", list)
    drag: DragConfig = key("of the whole vehicle")
    spent_drag: DragConfig | None = key("of what falls, with the keys of drag", None)
    guided_stage: Whole | None = key("counted from 1; null is the last but one", None, ge=1)
    vertical_rise_s: Number = key("length of the vertical rise", ge=0)
    pitch_over_s: Number = key("length of the pitch-over", ge=0)
    pitch_back_s: Number | None = key(
        "length of the turn back into the airflow; null is pitch_over_s", None, ge=0
    )
    free_steering_after_s: Number | None = key(
        "guidance starts this far into its stage's burn; null is at once", None, ge=0
    )
    mass_scale_kg: Number | None = key(
        "unit of the cost; null is the guided stage's wet mass", None, gt=0
    )
    thrust_scale: Number = key("factor on all thrust, at fixed flow", 1.0, ge=0.01, le=10)
    dry_mass_scale: Number = key("factor on stages' and boosters' dry mass", 1.0, gt=0)

    @staticmethod
    def idle_keys(job: Job) -> Iterator[Idle]:
        vehicle, noise, given = job.own.vehicle, job.own.noise, job.config["vehicle"]
        algorithm = job.own.algorithm
        steers = algorithm.name == "flyable" or bool(algorithm.law)
        for index, stage in enumerate(vehicle.stages[:-1]):
            is_cut_off = index > vehicle.guided_stage and job.own.flies_to_orbit
            is_cut_off |= index == vehicle.guided_stage and steers
            if stage.burns == 1 and not (is_cut_off or noise.thrust_sigma or noise.isp_sigma):
                why = "nothing in this job would cut that stage off"
                yield Idle(f"stages.{index}.liquid", why, only_if_typed=True)
        for index in range(len(vehicle.stages)):
            read = _GUIDANCE_READS if steers and index == vehicle.guided_stage else ()
            names = (spec.name for spec in fields(AttitudeConfig) if spec.name not in read)
            if not noise.rigid_body:
                keys = " ".join(f"stages.{index}.attitude.{name}" for name in names)
                yield Idle(
                    keys, "only noise.rigid_body=true flies a rigid body", only_if_typed=True
                )
        if given["pitch_back_s"] not in (None, vehicle.pitch_back):
            why = "flyable makes no instant turn, and there is none without a pitch-over"
            yield Idle("pitch_back_s", why, only_if_typed=True)
        if not vehicle.drag.area:
            why = "vehicle.drag.area_m2 is 0"
            yield Idle("drag.coefficient drag.mach drag.table", why, only_if_typed=True)
        jettisons = [each for stage in given["stages"] for each in stage["jettisons"]]
        bodies = [*given["stages"][:-1], *given["boosters"], *jettisons]
        estimated = sum(j.drag_is_estimated for stage in vehicle.stages for j in stage.jettisons)
        if sum(not isinstance(body["spent_drag"], dict) for body in bodies) == estimated:
            keys = "spent_drag.area_m2 spent_drag.coefficient spent_drag.mach spent_drag.table"
            yield Idle(keys, "each body has its own")
