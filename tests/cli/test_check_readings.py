"""`check` shows what it read from each file."""

import json
from pathlib import Path

from splashdown.cli.main import main

FAIRING = "vehicle.stages.stage3.jettisons.0"
FILES = {
    "motor.eng": "X 3000 11000 P 88000 96000 Me\n0.05 2400000\n100 2400000\n101 0\n",
    "cd.csv": "Mach,CA\n0.1,0.40\n0.9,0.45\n1.2,0.70\n5,0.30\n",
    "air.csv": "z (m),rho (kg/m3),T (°C)\n0,1.225,15\n86000,6.958e-6,-86",
    "cap.geojson": json.dumps(
        {
            "type": "Feature",
            "properties": {"kind": "keep_out", "name": "cap"},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[-180, 87], [-60, 85], [60, 85], [180, 87], [-180, 87]]],
            },
        }
    ),
}


def test_each_table_has_its_line(capsys):
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    overrides = ["vehicle.stages.0.thrust_curve=motor.eng", "vehicle.drag.table=cd.csv"]
    overrides += ["atmosphere=air.csv", "report.zones=cap.geojson"]
    assert main(["check", "vehicle=tabulated_example", *overrides]) == 0
    printed = capsys.readouterr().out
    for line in (
        "Thrust of stage1: motor.eng, RASP motor X; 4 points to 101 s, peak 2400 kN at 0.05 s, "
        "total impulse 241140 kN·s, 88000 kg of propellant and 8000 kg empty.",
        "Drag: cd.csv, 'Mach' and 'CA'; 4 points, C_D 0.4 up to Mach 0.1, peak 0.7 at 1.2, "
        "0.3 from 5 on.",
        "Air: air.csv, 'z (m)', 'rho (kg/m3)' and 'T (°C)'; 2 points from 0 to 86 km, "
        "the lowest with 1.225 kg/m³, 1013.3 hPa and so 288 K.",
        "Report's zone cap: keep-out for every body; 85.00° to 90.00° N, round the pole.",
    ):
        assert line in printed.splitlines()
    assert "does not lift" not in printed


def test_a_fairing_s_estimated_drag_is_shown(capsys):
    assert main(["check", "vehicle.drag.area_m2=10", f"{FAIRING}.spent_drag=null"]) == 0
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "m²" in line)
    assert "3.57 m, as 35.0 m²" in line
