"""Note what a release does, and keep files that it wrote: `python -m tests.release.make FOLDER`.

Run it with the released package's own Python. v1/ is of commit 0898f2f. It stands for what users
have in their scripts and on their disks, so it is never made again or edited.
"""

import inspect
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from dataclasses import fields, is_dataclass
from itertools import count, islice
from pathlib import Path

import xarray as xr

import splashdown
from splashdown import records, scenario
from tests.release import observe

SEED = 20211025
TIGHT = 0.01
"""The most `cone_slack` of a pinned flight. A slacker plan asks for a throttle that the motor
lacks, so its flight is no answer to hold on to."""

COMMANDS = ("init", "check", "nominal", "run", "report", "replay", "slurm")
STARTER = "vehicle=starter/my_vehicle.yaml mission=starter/my_mission.yaml"
OWN_TABLES = f"{STARTER} atmosphere=tables/air.csv vehicle.spent_drag.coefficient=null \
vehicle.spent_drag.table=tables/spent_drag.csv"
TABLES = {
    "air.csv": "altitude_m,density_kg_m3,pressure_pa\n0,1.225,101325\n10000,0.4135,26500\n"
    "30000,0.01841,1197\n60000,3.097e-4,21.96\n100000,5.604e-7,0.03201\n"
    "150000,2.076e-9,4.542e-4\n300000,1.916e-11,8.770e-6\n",
    "spent_drag.csv": "mach,cd\n0.5,0.7\n1.2,1.2\n5,1.0\n",
}
# Between them these give most keys a value of their own, which pins each one's unit and field.
CHANGED_KEYS = (
    "mission.site_latitude_deg=3 mission.site_longitude_deg=4 mission.site_altitude_m=50 "
    "mission.direction=southward mission.altitude_km=500 mission.apogee_altitude_km=900 "
    "mission.inclination_deg=80 mission.node_deg=20 mission.argument_of_perigee_deg=30 "
    "mission.payload_kg=800 mission.splashdown_latitude_deg=-50 mission.max_heat_flux_w_m2=950 "
    "mission.bearable_heat_flux_w_m2=1200 mission.max_dynamic_pressure_kpa=60",
    "vehicle.thrust_scale=1.01 vehicle.dry_mass_scale=0.99 vehicle.mass_scale_kg=9000 "
    "vehicle.vertical_rise_s=5 vehicle.pitch_over_s=7 vehicle.free_steering_after_s=2 "
    "vehicle.drag.area_m2=8 vehicle.drag.mach=[0,2] vehicle.drag.coefficient=[0.3,0.5]",
    "earth.mu_m3_s2=4e14 earth.radius_m=6371000 earth.spin_rad_s=7e-5 earth.j2=1e-3 "
    "atmosphere=exponential atmosphere.scale_height_km=8 atmosphere.sea_level_density_kg_m3=1.2 "
    "atmosphere.sea_level_pressure_pa=100000",
    "noise=realistic noise.parallel_ratio=3 noise.wiener_time_s=1 noise.velocity_on_surface=true",
    "algorithm=flyable algorithm.period_s=2 algorithm.neutral_axis_dv_m_s=30 algorithm.j2=true "
    "algorithm.neutral_axis_swing_deg=12 algorithm.neutral_axis_duration_s=6 "
    "algorithm.deadline_s=0.5 algorithm.to_orbit=true algorithm.orbit_period_s=4 "
    "algorithm.slew_limit_deg_s=8 algorithm.latency_s=0.05 algorithm.terminal_period_s=0.2 "
    "algorithm.hold_duration_s=1.5 algorithm.tail_steering=false",
    "solver.max_iterations=50 solver.step_tolerance=2e-4 solver.defect_tolerance=2e-6 "
    "solver.trust_region=0.06 solver.duration_weight=0.02 solver.heat_flux_weight=0.03 "
    "solver.virtual_weight=5000 solver.splashdown_weight_per_deg=0.04 mesh.refinement=2 "
    "mesh.min_order=6 mesh.guided.order=17 mesh.fall.segments=4",
)
NOMINALS = (
    "mission.splashdown_latitude_deg=null",
    "algorithm=single_return",
    "",
    "algorithm=flyable noise=realistic",
    "mission=sso_kourou",
    "mission=east_kourou",
    "vehicle=delta_iii mission=delta_iii_gto",
    "vehicle=tabulated_example",
    "mission.max_dynamic_pressure_kpa=55",
    "algorithm.j2=true",
    STARTER,
)
FLIGHTS = (
    "algorithm=single_return",
    "",
    "algorithm=flyable noise=realistic",
    "algorithm.to_orbit=true",
    "mission=east_kourou",
)
SMALL = "campaign.history_step_s=20 cluster.workers=1"
CAMPAIGNS = {
    "complete": f"campaign.runs=3 {SMALL}",
    "own_tables": f"{OWN_TABLES} noise=low campaign.seed=7 campaign.runs=2 {SMALL}",
    "sweep": "-m noise=low,medium algorithm=single_return campaign.runs=2 "
    "campaign.history_step_s=null cluster.workers=1",
}
KILLED = f"campaign.runs=10 {SMALL}"


def note_python():
    guidance = splashdown.Guidance(
        paper := splashdown.load_config(), splashdown.solve_nominal(paper)
    )
    public = {name: getattr(splashdown, name) for name in splashdown.__all__}
    errors = {name: kind for name, kind in public.items() if name.endswith("Error")}
    classes = {
        f"{module.__name__.removeprefix('splashdown.')}.{name}": kind
        for module in (scenario, records)
        for name, kind in vars(module).items()
        if inspect.isclass(kind) and is_dataclass(kind)
    }
    callables = {name: item for name, item in public.items() if name not in errors} | classes
    callables["Guidance.step"] = splashdown.Guidance.step
    return {
        "names": splashdown.__all__,
        "signatures": {name: observe.parameters(item) for name, item in callables.items()},
        "members": {name: own for name, kind in classes.items() if (own := observe.members(kind))},
        "command": observe.parameters(type(guidance.command)),
        "direction": observe.parameters(guidance.command.direction),
        "errors": {name: [base.__name__ for base in kind.__mro__] for name, kind in errors.items()},
        "enumerations": {
            kind.__name__: {member.name: member.value for member in kind}
            for kind in (records.Status, records.Outcome)
        },
    }


def note_commands(scratch):
    helps = {name: observe.command(name, "--help")[1] for name in COMMANDS}
    return {
        "flags": {name: observe.flags(text) for name, text in helps.items()},
        "keys": observe.config_keys(helps["run"]),
        "groups": observe.group_options(helps["run"]),
        "experiments": {name: observe.jobs(name, scratch / name) for name in ("paper", "trade")},
    }


def note_scenarios(groups):
    """The default scenario, and for each other case the parts that differ from it."""
    physical = [group for group in groups if group not in ("cluster", "experiment")]
    options = [f"{group}={option}" for group in physical for option in groups[group]]
    default = observe.plain(splashdown.load_config())
    cases = {"": default}
    for case in (*options, *CHANGED_KEYS, STARTER, OWN_TABLES):
        parts = observe.plain(splashdown.load_config(*case.split()))
        cases[case] = {name: part for name, part in parts.items() if part != default[name]}
    return cases


def note_nominal(case):
    nominal = splashdown.solve_nominal(splashdown.load_config(*case.split()))
    return observe.answers(nominal) | {"final_mass_kg": nominal.final_mass}


def note_flights(case):
    chosen = splashdown.load_config(*case.split())
    nominal = splashdown.solve_nominal(chosen)
    flights = ((index, splashdown.fly(chosen, nominal, SEED, index)) for index in count())
    tight = ((index, flight) for index, flight in flights if flight.cone_slack < TIGHT)
    draws = [spec.name for spec in fields(records.Flight) if spec.name.startswith("draw_")]
    return [
        {
            "seed": SEED,
            "index": index,
            "status": flight.status,
            "cone_slack": flight.cone_slack,
            **observe.answers(flight),
            "draws": {name: getattr(flight, name) for name in draws},
        }
        for index, flight in islice(tight, 3)
    ]


def run(case, output):
    return [observe.SPLASHDOWN, "run", *case.split(), f"output={output}"]


def keep_results(source, target):
    for path in (*source.rglob("*.nc"), *source.rglob("*.checkpoint")):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)


def store_campaign(name, case, scratch):
    subprocess.run(run(case, scratch / name), check=True)
    keep_results(scratch / name, Path(name))
    for path in Path(name).rglob("campaign.nc"):
        assert xr.load_dataset(path).cone_slack.max() < TIGHT
    return {"arguments": case, "files": sorted(p.name for p in (scratch / name).glob("[!.]*"))}


def store_killed_campaign(scratch):
    checkpoint = scratch / "killed" / "campaign.checkpoint"
    driver = subprocess.Popen(run(KILLED, checkpoint.parent), start_new_session=True)
    while not (checkpoint.exists() and checkpoint.read_bytes().count(b"\nframe ") > 2):
        assert driver.poll() is None
        time.sleep(0.005)
    os.killpg(driver.pid, signal.SIGKILL)
    driver.wait()
    keep_results(checkpoint.parent, Path("killed"))

    # Resumed twice, only the flights that were in the checkpoint took the same wall-clock time.
    for name in ("first", "second"):
        subprocess.run(run(KILLED, shutil.copytree("killed", scratch / name)), check=True)
    first, second = (
        xr.load_dataset(scratch / name / "campaign.nc") for name in ("first", "second")
    )
    runs = first.run.values[first.flight_time == second.flight_time].tolist()
    assert 0 < len(runs) < first.sizes["run"]
    return {
        "arguments": KILLED,
        "checkpointed": runs,
        "fingerprints": observe.fingerprints(first, runs),
        "payload_kg": first.payload_mass.values.tolist(),
        "tight": first.run.values[first.cone_slack < TIGHT].tolist(),
    }


def write(name, data):
    text = json.dumps(data, indent=1, ensure_ascii=False)
    Path(f"{name}.json").write_text(text + "\n", encoding="utf-8")


def main(scratch):
    observe.command("init", "starter")
    Path("tables").mkdir()
    for name, text in TABLES.items():
        Path("tables", name).write_text(text)
    write("python", note_python())
    write("commands", commands := note_commands(scratch))
    write("scenarios", note_scenarios(commands["groups"]))
    stored = {name: store_campaign(name, case, scratch) for name, case in CAMPAIGNS.items()}
    write("stored", stored | {"killed": store_killed_campaign(scratch)})
    write("nominals", {case: note_nominal(case) for case in NOMINALS})
    write("flights", {case: note_flights(case) for case in FLIGHTS})


if __name__ == "__main__":
    target = Path(sys.argv[1])
    if target.exists():
        sys.exit(f"{target} exists, and what a release wrote is never made again")
    target.mkdir()
    with chdir(target), tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
