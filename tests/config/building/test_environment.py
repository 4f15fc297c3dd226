"""The keys of the Earth and of NRLMSIS."""

import socket
import sys

import pytest

from splashdown import InputError, load_config
from splashdown.config.building import msis
from splashdown.config.compose import compose_jobs, restore_job
from splashdown.model.run import SAMPLED_AIR

DATE = "atmosphere.date=2027-01-15"


def stored(*overrides):
    return compose_jobs(["atmosphere=msis", *overrides])[0].config["atmosphere"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2027-01-15T12:00", "2027-01-15T12:00"),
        ("2027-01-15 12:00:00", "2027-01-15T12:00"),
        ("2027-01-15t12:00z", "2027-01-15T12:00"),
        ("2027/1/15 12:00 UTC", "2027-01-15T12:00"),
        ("2027-01-15T09:00-03:00", "2027-01-15T12:00"),
        ("2027-01-16T01:00+1300", "2027-01-15T12:00"),
        ("2027-01-15T12:00:07.25", "2027-01-15T12:00:07"),
        ("2027-01-15", "2027-01-15T00:00"),
    ],
)
def test_a_date_is_stored_in_utc(written, meant, tmp_path):
    assert stored(f"atmosphere.date={written}")["date"] == meant
    (tmp_path / "air.yaml").write_text(f"model: msis\ndate: {written}\n")
    assert (
        compose_jobs([f"atmosphere={tmp_path}/air.yaml"])[0].config["atmosphere"]["date"] == meant
    )


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("01/02/2027", "day or the month first"),
        ("1.2.27 12:00", "day or the month first"),
        ("27-01-15", "cannot be read"),
        ("15/01/2027", "cannot be read"),
        ("2027", "cannot be read"),
        ("tomorrow", "cannot be read"),
        ("2027-01-15 2:00 PM", "cannot be read"),
        ("2027-01-15T12:00 CET", "cannot be read"),
        ("2027-01-15-12:00", "a time or a time zone"),
        ("2027-02-30", "is no date"),
        ("2027-15-01", "is no date"),
        ("2027-01-15T25:00", "is no date"),
    ],
)
def test_a_doubtful_date_is_refused(written, cause):
    with pytest.raises(InputError, match=rf"atmosphere\.date .*{cause}.*2027-01-15T12:00"):
        stored(f"atmosphere.date={written}")


def test_the_defaults_are_stated_and_nothing_is_downloaded(monkeypatch):
    msis._sample.cache_clear()
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("it used the network"))
    air = stored(DATE)
    assert (air["f107"], air["ap"]) == (150, 4)


@pytest.mark.parametrize("model", msis.VERSIONS)
def test_without_the_extra_it_is_named_and_stored_air_still_serves(model, monkeypatch, refusal):
    (job,) = compose_jobs([f"atmosphere={model}", DATE])
    msis._sample.cache_clear()
    monkeypatch.setitem(sys.modules, "pymsis", None)
    assert "splashdown[msis]" in refusal(f"atmosphere={model}", DATE)
    assert restore_job(job.config, job.inputs, job.output).scenario == job.scenario


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["atmosphere=msis"], "atmosphere.date"),
        (["atmosphere=msise00"], "atmosphere.date"),
        ([DATE], "atmosphere.date is for msis"),
        (
            ["atmosphere=msis", DATE, "atmosphere.scale_height_km=7"],
            "scale_height_km is for exponential",
        ),
        (["atmosphere=msis", "atmosphere.f107=1.5e-20"], "atmosphere.f107 must be at least 60"),
        (["earth=ellipsoid", "earth.flattening=298.257"], "earth.flattening must be at most"),
    ],
)
def test_keys_that_cannot_be_meant_are_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        load_config(*overrides)


def test_a_damaged_table_is_named():
    (job,) = compose_jobs(["atmosphere=msis", DATE])
    with pytest.raises(InputError, match="stored table is damaged"):
        restore_job(job.config, {SAMPLED_AIR: job.inputs[SAMPLED_AIR][:-200]}, job.output)
