import numpy as np
import pytest

from splashdown.config.compose import compose_jobs
from splashdown.optimise.constraints.stored import WholeFlight
from splashdown.report.api import write_report
from splashdown.store.netcdf import write_flights, write_nominal
from tests.report.pages import drawing_only, report, table

LIMIT = "mission.max_q_alpha_kpa_deg=100"


@pytest.fixture
def limited(solved, tmp_path):
    """A real nominal, and flights whose peaks are 90, 101 and 130 kPa·° and unknown."""
    (job,) = compose_jobs([LIMIT, "campaign.runs=4", f"output={tmp_path / 'limited'}"])
    job.output.mkdir()
    write_nominal(job.output / "nominal.nc", solved(LIMIT)[1], job)
    peaks = np.radians([90e3, 101e3, 130e3, np.nan])
    flights = {index: WholeFlight(2, peak_q_alpha=peak) for index, peak in enumerate(peaks)}
    write_flights(job.output / "campaign.nc", flights, job)
    return job.output


def test_flights_that_pass_a_limit_are_counted_and_warned_of(limited):
    text = report(limited)
    assert "in 1 of 4 flights q·α passes its limit, up to 130.0 kPa·°." in text
    (row,) = [row for row in table(limited, "structural-loads") if row["Load"] == "q·α, kPa·°"]
    names = "Highest", "Limit", "Flights above", "Unknown"
    assert [float(row[name]) for name in names] == pytest.approx([130, 100, 1, 1])


def test_a_nominal_that_lacks_a_load_stands_beside_one_that_has_it(
    limited, make_result, solved, tmp_path
):
    with drawing_only():
        write_report([limited, make_result(tmp_path / "older")], tmp_path / "both")
    new, old = (row["Peak kPa·°"] for row in table(tmp_path / "both", "nominal-ascent"))
    assert float(new) == pytest.approx(np.degrees(solved(LIMIT)[1].peak_q_alpha) / 1e3, abs=0.05)
    assert old == ""
