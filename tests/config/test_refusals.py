"""Bad input is refused with the key and the cause."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from splashdown import InputError
from splashdown.config.compose import compose_jobs
from tests.config.edited import composed, edited

STAGE = "vehicle.stages"
OF_ARGUMENTS = [
    ("+vehicle.typo=3", "vehicle.typo is not a key"),
    ("++typo.deep=3", "typo is not a key"),
    ("outptu=here", "did you mean output?"),
    (f"+{STAGE}.1.dry_mas_kg=3", f"{STAGE}.1.dry_mas_kg is not a key"),
    (f"{STAGE}.9.dry_mass_kg=3", "no item 9; its items are: 0 stage1"),
    (f"{STAGE}.stage3.jettisons.0.mass_kg=0", f"{STAGE}.stage3.jettisons.fairing.mass_kg must be"),
    ("vehicle=vega", "did you mean vega_like?"),
    ("vehicle=absent.yaml", "there is no file"),
    ("noise=null", "choose from high, low, medium, none"),
    ("noise=low,high", "add -m"),
    ("mission.altitude_km", "write key=value"),
    ("mission.altitude_km=", "has no value"),
    ("mission.altitude_km=[1", "cannot be read"),
    ("mission.altitude_km=${nowhere}", "nowhere"),
    (f"~{STAGE}.0 ~{STAGE}.0.name ~{STAGE}.1 ~{STAGE}.2", "no item 2"),
    (f"~{STAGE}.3 ~{STAGE}.2 ~{STAGE}.1", "two to five stages"),
    ("-m campaign.seed=range(0,100000000000)", "limit of 10000 jobs"),
    ("-m campaign.seed=interval(0,1)", "use range"),
    ("-m campaign.seed=range(0,5,0)", "campaign.seed"),
    ("-m campaign.seed=range(0.0,5.0,0.0)", "campaign.seed"),
    ("-m mission.altitude_km=500,-5", "in the job mission.altitude_km=-5"),
    ("report.zones=absent.geojson", "absent.geojson"),
    ("hydra.run.dir=here", "output=FOLDER"),
    ("--config-dir absent", "not a folder"),
    ("--frobnicate", "--frobnicate"),
]
OF_VALUES = [
    ("mission.altitud_km=5", "mission.altitud_km is not a key: did you mean altitude_km?"),
    ("mission.altitude=5", "did you mean altitude_km?"),
    ("mission.altitude_km=nan", "mission.altitude_km must be a finite number"),
    ("mission.altitude_km=inf", "must be a finite number"),
    ("mission.altitude_km=true", "must be a finite number"),
    ("mission.inclination_deg=sso", "sun_synchronous"),
    ("mission.inclination_deg=181", "at most 180"),
    ("mission.altitude_km=9000 mission.inclination_deg=sun_synchronous", "once a year"),
    ("mission.splashdown_downrange_km=7000", "both set"),
    ("mission.argument_of_perigee_deg=10", "circular"),
    ("mission.launch_azimuth_deg=[35]", "two azimuths"),
    ("mission.launch_azimuth_deg=[-200,200]", "within one turn"),
    ("mission.apogee_altitude_km=300", "at least altitude_km"),
    ("mission.eccentricity=0.1", "goes with semi_major_axis_km"),
    ("mission=delta_iii_gto mission.altitude_km=500", "both set"),
    ("mission=delta_iii_gto mission.eccentricity=0.9", "underground"),
    (f"{STAGE}.0.dry_mass_kg=-1", f"{STAGE}.0.dry_mass_kg must be above 0, not -1"),
    (f"{STAGE}.0.thrust_kn=[1,nan]", "finite"),
    (f"{STAGE}.0.thrust_kn=[2827370,1884910]", "check the units"),
    (f"{STAGE}.0.thrust_kn=[1,2,3]", "3 values where 2"),
    (f"{STAGE}.0.thrust_kn=0", "above 0"),
    (f"{STAGE}.0.time_s=[1,102]", "must run from 0"),
    (f"{STAGE}.0.time_s=[0,100]", "ends at 100 s"),
    (f"{STAGE}.0.propellant_mass_kg=89000", "89000 kg of propellant by propellant_mass_kg"),
    (f"{STAGE}.0.isp_s=300", "by isp_s"),
    (f"{STAGE}.0.coast_before_s=1", "must be 0"),
    (f"{STAGE}.0.coast_before_s=null", "must be 0"),
    (f"{STAGE}.1.liquid=true", "constant thrust"),
    (f"{STAGE}.2.burns=2", "liquid stage above"),
    (f"{STAGE}.3.burns=4", "at most 3"),
    (f"{STAGE}.2.jettisons.0.after_ignition_s=110", "below the stage's burn time"),
    ("vehicle.guided_stage=4", "must be 1 to 3"),
    ("vehicle.pitch_over_s=0", "gravity turn"),
    ("vehicle.pitch_over_s=100", "stage 1 burns out"),
    ("vehicle.guided_stage=1 vehicle.free_steering_after_s=5", "end of the pitch-over"),
    ("vehicle.free_steering_after_s=110", "burn time"),
    ("vehicle.free_steering_after_s=106", "under the 4 s that are guided"),
    ("algorithm=flyable algorithm.hold_duration_s=55", "under half of the 110 s"),
    ("algorithm=flyable algorithm.slew_limit_deg_s=null", "must be set"),
    ("algorithm.slew_limit_deg_s=5", "noise.slew_limit_deg_s"),
    ("vehicle=delta_iii vehicle.boosters.0.jettison_s=70", "before the booster's burnout"),
    ("vehicle=delta_iii vehicle.boosters.1.ignition_s=200", "after stage 1 burns out"),
    ("vehicle=delta_iii vehicle.free_steering_after_s=20", "gravity turn"),
    ("vehicle.drag.mach=[0,1]", "has 1 values, and mach has 2"),
    ("vehicle.drag.mach=[1,1] vehicle.drag.coefficient=[1,2]", "must rise strictly"),
    ("noise.extra_burn_time_s=0", "needs noise.extra_burn_time_s"),
    ("atmosphere.scale_height_km=8", "atmosphere.scale_height_km is for exponential"),
    ("earth.mu_m3_s2=398600", "check their units"),
    ("campaign.runs=0", "at least 1"),
    ("campaign.runs=2.5", "whole number"),
    ("campaign.runs=10000001", "at most 10000000"),
    ("campaign.seed=-1", "at least 0"),
    ("mesh.refinement=1000", "the limit is 2000"),
    ("mesh.guided.order=24", "at most 23"),
    ("cluster.workers=0", "cluster.workers"),
    ("mission.payload_kg=none", "or write null"),
    ("mission.direction=nortward", "did you mean northward?"),
    ("mission.altitude_km=1,200", "may be 1200 or 1.2"),
    ("noise.j2=maybe", "noise.j2 must be true or false"),
    (f"{STAGE}.0.thrust_kn=[1,-1]", "thrust_kn.1 must be at least 0"),
    (f"{STAGE}.0.spent_drag={{}}", f"{STAGE}.0.spent_drag.area_m2 is missing"),
    (f"{STAGE}.0.spent_drag={{area}}", "spent_drag.area is not a key: did you mean area_m2?"),
    ("mission.direction=null", "mission.direction cannot be null"),
    ("algorithm.law=laws/mine.py:Law", "algorithm.law must be module:Class"),
    ("campaign.runs=1e25", "at most 10000000"),
]


@pytest.mark.parametrize(("arguments", "cause"), OF_ARGUMENTS)
def test_a_bad_argument(refusal, arguments, cause):
    message = refusal(*arguments.split())
    assert cause in message
    assert "\n" not in message


@pytest.mark.parametrize(("arguments", "cause"), OF_VALUES)
def test_a_bad_value(arguments, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        edited(arguments)


def test_values_are_read_as_people_type_them():
    job = edited(
        "mission.altitude_km=650,5 mission.direction=Southward noise.tail_noise='Yes' "
        "mission.inclination_deg=Sun-Synchronous vehicle.name=7 "
        f"campaign.runs=1e2 campaign.seed='{2**63 - 1}'"
    )
    mission, scenario = job.config["mission"], job.scenario
    assert (mission["altitude_km"], mission["inclination_deg"]) == (650.5, "sun_synchronous")
    assert (scenario.mission.northward, scenario.noise.tail_noise) == (False, True)
    assert (scenario.vehicle.name, job.campaign.runs, job.campaign.seed) == ("7", 100, 2**63 - 1)


def test_output_must_not_be_under_a_file(refusal, write):
    write("taken", "")
    assert "taken is a file" in refusal("output=taken/results")


def test_bad_zones_are_refused_before_the_campaign(refusal, write):
    write("zones.geojson", "{}")
    assert "zones.geojson, line 1: holds no GeoJSON features" in refusal(
        "report.zones=zones.geojson"
    )


def dotted_keys(tree, prefix=""):
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield f"{prefix}{key}"
        if isinstance(value, dict | list):
            yield from dotted_keys(value, f"{prefix}{key}.")


KEYS = [*dotted_keys(composed().config), "output", "experiment", "sweep"]
VALUES = "0 -1 1e-320 1e29 1e400 nan null true x é [] [0,0] [[1]] {} {a:1} '' ??? ${x} ${ a,b ~ ."


@settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(st.tuples(st.sampled_from(KEYS), st.sampled_from(VALUES.split())), max_size=2))
def test_any_value_gives_a_finite_scenario_or_a_message(pairs):
    try:
        (job,) = compose_jobs([f"{key}={value}" for key, value in pairs])
    except InputError as error:
        assert str(error)
    else:
        assert not any(
            f"{before}{word}" in repr(job.scenario) for before in "=( " for word in ("nan", "inf")
        )
