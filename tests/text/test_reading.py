"""Files that are not UTF-8, and files that are not text."""

import gzip
import io
import zipfile

import pytest

from splashdown import InputError, load_config
from splashdown.text.reading import read_text

WORDS = ["°", "µ", "é", "Île", "5°14'N 52°46'W", "kg/m³", "“x” – y", "90°,180°,270°"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_short_files_come_out_right(write, encoding):
    for word in WORDS:
        for text in (f"name: {word}\n", f"name: {word} \n", f"z,dir ({word})\n0,5\n"):
            assert read_text(write("a.txt", text.encode(encoding))) == text


def test_line_ends_and_invisible_characters_are_made_plain(write, caplog):
    text = "Mach (\u200b)\r\n\u22121\u00a0500\r2\r\r\n"
    assert read_text(write("a.csv", text)) == "Mach ()\n-1 500\n2\n"
    assert not caplog.messages


@pytest.mark.parametrize(
    ("name", "encoding"), [("Плесецк", "cp1251"), ("種子島、", "cp932"), ("Île", "cp1252")]
)
def test_another_code_page_is_read_with_a_warning(write, caplog, name, encoding):
    write("m.yaml", f"# {name}\ndefaults: [polar_700]\naltitude_km: 500\n".encode(encoding))
    assert load_config("mission=m.yaml").mission.orbit.semi_major_axis == 6378137 + 500e3
    (warning,) = caplog.messages
    assert "m.yaml" in warning


@pytest.mark.parametrize("blank", ["", "''", "' '", "null"])
def test_a_blank_name_is_as_none(write, blank):
    site = "site_latitude_deg: 5\nsite_longitude_deg: 0"
    write("mine.yaml", f"name: {blank}\n{site}\naltitude_km: 500\ninclination_deg: 90")
    assert load_config("mission=mine.yaml").mission.name == "mine"


def test_a_binary_file_is_refused(write):
    workbook = io.BytesIO()
    with zipfile.ZipFile(workbook, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    for content in (workbook.getvalue(), gzip.compress(b"0,1\n", mtime=0)):
        with pytest.raises(InputError, match=r"data\.csv: not text"):
            read_text(write("data.csv", content))


def test_a_file_beyond_the_limit_is_refused(write):
    assert read_text(write("a.csv", "0" * 10), limit=10) == "0" * 10
    with pytest.raises(InputError, match=r"a\.csv: larger than the limit"):
        read_text(write("a.csv", "0" * 11), limit=10)
