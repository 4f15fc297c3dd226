"""A solved ascent as the `Nominal` that is stored and flown from."""

import math
from typing import Any

import numpy as np

from splashdown.debris.fields import trace_fields
from splashdown.model.bodies import guided_body
from splashdown.model.records import Nominal
from splashdown.optimise.constraints import stored
from splashdown.optimise.constraints.table import bounds
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.impacts import nominal_bodies, nominal_fall
from splashdown.optimise.nominal.prices import Prices
from splashdown.optimise.nominal.remarks import held_perigee, remarks
from splashdown.optimise.planning.controls import cone_slack
from splashdown.optimise.planning.plan import PAYLOAD
from splashdown.optimise.planning.program import pitch_over
from splashdown.optimise.planning.reference import read_arc, segments_of, with_durations
from splashdown.optimise.planning.schedule import final_mass
from splashdown.physics.earth import elevation, locate


def to_record(ascent: Ascent) -> Nominal:
    verdict, prices = ascent.verdict, ascent.prices
    assert verdict is not None
    assert prices is not None
    plan, earth, mission = ascent.plan, ascent.plan.world.earth, ascent.scenario.mission
    phases, samples = with_durations(plan, ascent.phases), verdict.samples
    indices = range(len(phases))
    left = ascent.propellant_left if ascent.has_propellant_left else 0.0
    first_guided = next(index for index, phase in enumerate(phases) if phase.guided)
    starts = np.array([segments_of(plan, index)[0].start_time for index in indices])

    position, direction = samples["state"][:, :3].copy(), samples["direction"].copy()
    direction[~direction.any(axis=1)] = np.nan
    climbing = locate(earth, samples["time"], position)
    values = samples["limit_values"]
    loads: dict[str, Any] = {
        **stored.peaks(values),
        **stored.histories(values),
        **stored.limits(bounds(mission), plan.problem.limit_bound, prices.limits),
    }
    arcs = [read_arc(plan, index) for index in indices]
    nodes = [
        np.vstack([values.reshape(-1, 3) for values in field]) for field in zip(*arcs, strict=True)
    ]
    kick, azimuth = pitch_over(plan) if plan.problem.pitch_over else (math.nan, math.nan)
    stage, masses, steps, defects, buffers = zip(*ascent.log, strict=True)

    return stored.WholeNominal(
        payload_mass=float(plan.parameters[PAYLOAD].value),
        final_mass=float(final_mass(plan)),
        site_latitude=mission.site_latitude,
        site_longitude=mission.site_longitude,
        earth_radius=ascent.scenario.earth.radius,
        earth_flattening=ascent.scenario.earth.flattening,
        kick_angle=kick,
        launch_azimuth=azimuth % math.tau,
        ignition_time=float(starts[first_guided]),
        bearable_heat_flux=mission.bearable_heat_flux or math.nan,
        cone_slack=cone_slack(plan),
        solve_time=math.nan,
        phase_name=tuple(phase.name for phase in phases),
        phase_kind=tuple(phase.kind.name.lower() for phase in phases),
        phase_number=np.maximum(np.array(indices) - first_guided + 1, 0),
        phase_start=starts,
        phase_duration=np.array([phase.duration for phase in phases]),
        phase_segments=np.array([phase.grid.segments for phase in phases]),
        phase_order=np.array([phase.grid.order for phase in phases]),
        time=samples["time"].copy(),
        point_phase=samples["phase"].copy(),
        position=position,
        velocity=samples["state"][:, 3:].copy(),
        mass=samples["mass"].copy(),
        thrust=samples["thrust"].copy(),
        thrust_direction=direction,
        elevation=elevation(climbing, direction),
        altitude=climbing["height"].copy(),
        latitude=climbing["latitude"].copy(),
        longitude=climbing["longitude"].copy(),
        node_position=nodes[0],
        node_velocity=nodes[1],
        node_control=nodes[2],
        iteration_stage=stage,
        iteration_final_mass=np.array(masses),
        iteration_step=np.array(steps),
        iteration_defect=np.array(defects),
        iteration_buffer=np.array(buffers),
        propellant_left=left,
        spare_payload=left if mission.payload is None else 0.0,
        spent_perigee_limit=held_perigee(ascent),
        near_zones=int(ascent.near_zones),
        neutral_axis_price=prices.neutral_axis,
        solid_last_stage=int(not ascent.scenario.vehicle.stages[-1].liquid),
        route=ascent.route,
        remarks="\n".join(remarks(ascent, verdict)),
        trace_margin=mission.trace_margin,
        **verdict.stored,
        **loads,
        **nominal_fall(ascent.scenario, plan, verdict),
        **trace_fields(*verdict.trace),
        **_fences(ascent, prices, first_guided),
        **nominal_bodies(ascent.scenario, verdict),
    )


def _fences(ascent: Ascent, prices: Prices, first_guided: int) -> dict[str, Any]:
    """The fences that guidance can still act on. The guided stage's become its target point."""
    guided = guided_body(ascent.scenario.vehicle)
    own = sum(each.price for each in prices.fences if each.owner == guided)
    kept = [each for each in prices.fences if each.owner != guided and each.phase >= first_guided]
    segments = ascent.plan.segments
    ends = dict(zip(segments["phase"], segments["start_time"] + segments["duration"], strict=True))
    return {
        "splashdown_price": prices.splashdown + own / ascent.plan.problem.length_unit,
        "fence_phase": np.array([each.phase for each in kept], int),
        "fence_lead": np.array([ends[each.phase] - each.fence.time for each in kept]).clip(min=0),
        "fence_by_position": np.reshape([each.fence.by_position for each in kept], (-1, 3)),
        "fence_by_velocity": np.reshape([each.fence.by_velocity for each in kept], (-1, 3)),
        "fence_by_time": np.array([each.fence.by_time for each in kept]),
        "fence_price": np.array([each.price for each in kept]),
    }
