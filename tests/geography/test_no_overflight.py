"""The kind `no_overflight`, in each format of zones."""

import pytest
import shapely

from splashdown import load_config
from splashdown.errors import InputError
from splashdown.geography.zone_files.read import parse_zones, read_zones
from tests.geography.test_gis_files import save

AREA = "AREA BOUND BY 10-00N 079-30E, 10-00N 081-00E, 06-00N 081-00E.\n"
FORMATS = {"z.geojson": "GeoJSON", "z.kml": "KML", "z.shp": "ESRI Shapefile", "z.gpkg": "GPKG"}


@pytest.mark.parametrize("heading", ["no_overflight:", "No overflight :", " NO-OVERFLIGHT:"])
def test_a_heading_makes_a_keep_out_for_the_trace_and_every_body(heading):
    first, second = parse_zones("z.txt", f"keep_out: stage1\n{AREA}{heading}\n{AREA}")
    assert (first.no_overflight, second.no_overflight) == (False, True)
    assert (second.allowed, second.body, second.outline) == (False, None, first.outline)


@pytest.mark.parametrize(
    "line",
    [
        "no_overflight: stage1",
        "no_overflight",
        "NO OVERFLIGHT",
        "No overflght:",
        "NO OVERFLIGHT ZONE:",
        "no fly:",
    ],
)
def test_a_faulty_heading_does_not_hand_its_notice_to_the_zone_above(line):
    with pytest.raises(InputError, match=r"z.txt, line 3: .*no_overflight"):
        parse_zones("z.txt", f"allowed:\n{AREA}{line}\n{AREA}")


def test_a_notice_may_speak_of_overflight():
    (zone,) = parse_zones("z.txt", f"keep_out:\nOverflight is prohibited in the\n{AREA}")
    assert zone.kind == "keep-out"


@pytest.mark.parametrize(("name", "driver"), FORMATS.items())
def test_gis_files(tmp_path, name, driver):
    fields, shapes = {"kind": ["No overflight"]}, [shapely.box(79, 6, 82, 10)]
    (zone,) = read_zones(save(tmp_path / name, shapes, driver, fields=fields))
    assert (zone.no_overflight, zone.allowed, zone.body) == (True, False, None)
    with pytest.raises(InputError, match=f"{name}.*'stage1'"):
        read_zones(
            save(tmp_path / f"b{name}", shapes, driver, fields=fields | {"body": ["stage1"]})
        )


@pytest.mark.parametrize(
    ("margin", "km"),
    [("null", 1), (5, 5), ("[100,7]", 7), ("{stage1:4}", 1), ("{stage1:4,no_overflight:9}", 9)],
)
def test_the_trace_s_margin(tmp_path, margin, km):
    (path := tmp_path / "z.txt").write_text(f"no_overflight:\n{AREA}")
    mission = load_config(f"mission.zones={path}", f"mission.zone_margin_km={margin}").mission
    assert mission.trace_margin == 1e3 * km
    assert "no_overflight" not in [name for name, *_ in mission.zone_margins]
