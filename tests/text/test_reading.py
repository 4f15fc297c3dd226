"""Files that are not UTF-8, and files that are not text."""

import pytest

from splashdown import InputError, load_config
from splashdown.text.reading import read_text

MISSION = "defaults: [polar_700]\nname: {}\naltitude_km: 500\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Плесецк", "cp1251"),
        ("種子島", "cp932"),
        ("酒泉", "gbk"),
        ("나로", "cp949"),
        ("Île", "cp1252"),
    ],
)
def test_an_assumed_encoding_is_named(write, caplog, name, encoding):
    write("m.yaml", MISSION.format(name).encode(encoding))
    assert load_config("mission=m.yaml").mission.orbit.semi_major_axis == 6378137 + 500e3
    (warning,) = caplog.messages
    assert "m.yaml: not valid UTF-8, so read as" in warning
    assert "cp1252" in warning
    assert "line 2 gives 'name: " in warning


def test_a_stray_byte_leaves_the_rest_as_utf_8(write, caplog):
    write("m.yaml", MISSION.format("Плесецк").encode() + b"# 62\xb0 N\n")
    assert load_config("mission=m.yaml").mission.name == "Плесецк"
    assert "read as UTF-8, with its stray bytes as cp1252; line 4 gives '# 62° N'" in caplog.text


def test_xml_is_read_in_the_encoding_that_it_declares(write, caplog):
    text = '<?xml version="1.0" encoding="windows-1251"?><name>Плесецк</name>'
    assert read_text(write("a.kml", text.encode("cp1251"))) == text
    assert not caplog.messages


@pytest.mark.parametrize("blank", ["", "''", "' '", "null"])
def test_a_blank_name_is_as_none(write, blank):
    site = "site_latitude_deg: 5\nsite_longitude_deg: 0"
    write("mine.yaml", f"name: {blank}\n{site}\naltitude_km: 500\ninclination_deg: 90")
    assert load_config("mission=mine.yaml").mission.name == "mine"


@pytest.mark.parametrize(
    ("start", "advice"),
    [(b"PK\x03\x04\x00", "save the sheet as CSV"), (b"SQLite format 3\x00", "as GeoJSON")],
)
def test_a_binary_file_is_called_what_it_is(write, start, advice):
    with pytest.raises(InputError, match=f"not text, but .*{advice}"):
        read_text(write("data.csv", start))
