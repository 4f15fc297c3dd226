"""The keys of falling bodies and of zones."""

import pytest

from splashdown import load_config
from splashdown.config.compose import compose_jobs, restore_job
from splashdown.model.bodies import bodies_of

BOX = "BETWEEN 10-00N 11-00N AND 050-00W 051-00W"


def test_a_body_s_own_drag_is_no_other_body_s():
    keys = [f"vehicle.stages.stage{n}.spent_drag={{area_m2:{n},coefficient:1}}" for n in (1, 3)]
    vehicle = load_config(*keys).vehicle
    assert [body.drag.area for body in bodies_of(vehicle)] == [1, 9.079, 22, 3]
    assert vehicle.spent_drag.area == 3


def test_fragments_are_listed_or_shipped():
    stage1, stage2, *_ = bodies_of(
        load_config(
            "vehicle.stages.stage1.fragments=[{ballistic_coefficient_kg_m2:50,speed_m_s:9}]",
            "vehicle.stages.stage1.break_up_altitude_km=40",
            "vehicle.stages.stage2.fragments=illustrative",
        ).vehicle
    )
    assert (stage1.break_up.altitude, stage1.break_up.fragments[0].speed) == (40e3, 9)
    assert (stage2.break_up.altitude, len(stage2.break_up.fragments)) == (78e3, 10)


def test_a_result_keeps_the_zones_and_their_margins(write, tmp_path):
    file = write("ranges/z.txt", f"{BOX}".encode("utf-16"))
    write("ranges/m.yaml", "defaults: [polar_700, _self_]\nzones: z.txt\n")
    (job,) = compose_jobs(["mission=ranges/m.yaml", "mission.zone_margin_km.stage3=[50,5]"])
    file.unlink()
    assert restore_job(job.config, job.inputs, tmp_path).scenario == job.scenario
    mission = job.scenario.mission
    assert [(zone.allowed, zone.body) for zone in mission.zones] == [(True, "stage3")]
    assert mission.zone_margins[2:] == (("fairing", 1e3, 1e3), ("stage3", 50e3, 5e3))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("mission.zones=absent.txt", "absent.txt: No such file"),
        ("mission.zones=last.txt", "last.txt, line 2: the vehicle drops no body named 'stage4'"),
        ("report.zones=last.txt", "last.txt, line 2: the vehicle drops no body named 'stage4'"),
        ("mission.zone_margin_km=5", "needs mission.zones"),
        ("mission.zones=z.txt mission.zone_margin_km=-1", "from 0 to"),
        ("mission.zones=z.txt mission.zone_margin_km=[1,2,3]", "[along, across]"),
        ("mission.zones=z.txt mission.zone_margin_km.faring=1", "stage2, fairing, stage3"),
        ("vehicle.stages.stage1.fragments=some", "illustrative"),
        ("vehicle.stages.stage1.fragments=[{ballistic_coefficient_kg_m2:0}]", "at least 1"),
        ("vehicle.stages.stage1.break_up_altitude_km=70", "needs fragments"),
        ("vehicle.stages.stage4.fragments=illustrative", "reaches orbit"),
        ("hazard.containment=97", "below 1"),
    ],
)
def test_refusals(write, refusal, keys, words):
    write("z.txt", BOX)
    write("last.txt", f"\nallowed: stage4\n{BOX}")
    assert words in refusal(*keys.split())
