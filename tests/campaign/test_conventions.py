"""The result files against the CF version that they claim, by IOOS's checker."""

import json
import socket
from dataclasses import fields
from functools import cache

import netCDF4
import numpy as np
import pytest
from compliance_checker.cf import util
from compliance_checker.runner import CheckSuite, ComplianceChecker

from splashdown.optimise.constraints.stored import WholeFlight, WholeNominal
from splashdown.safety.stored import Search
from splashdown.store.columns import flight_columns
from splashdown.store.netcdf import write_flights, write_nominal, write_rare

pytestmark = pytest.mark.filterwarnings("ignore:The ioos_sos checker is deprecated")

RAISES_ON_STRINGS = "check_coordinate_variables_strict_monotonicity"
ASKED_FOR_EACH_VARIABLE = ("get_auxiliary_coordinate_variables", "get_time_variable")
"""The checker reads the whole file for these, thousands of times."""
WANTS_A_DATE = "Coordinate variable 'time' should have standard_name='time', found: 'None'"
"""The histories' `time` counts from the start of guidance, which has none."""


def nominal(path, job, random_record):
    write_nominal(path, random_record(WholeNominal, 0), job)


def campaign(path, job, random_record):
    write_flights(path, {n: random_record(WholeFlight, n) for n in range(2)}, job)


def rare(path, job, random_record):
    flights = flight_columns({n: random_record(WholeFlight, n) for n in range(2)}, histories=False)
    search = {spec.name: np.ones([2] * len(spec.metadata["dims"])) for spec in fields(Search)}
    search["frame_body"] = ("fairing", "stage3")
    write_rare(path, flights, Search(**search), job, {"containment": 0.999})


@pytest.mark.parametrize(
    ("write", "history_step", "findings"),
    [(nominal, 1, []), (rare, 1, []), (campaign, "null", []), (campaign, 1, [WANTS_A_DATE])],
)
def test_a_file_passes_the_strictest_check(
    write, history_step, findings, tmp_path, make_job, random_record, monkeypatch
):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("it went online"))
    path, verdict = tmp_path / "result.nc", tmp_path / "verdict.json"
    job = make_job("campaign.runs=2", f"campaign.history_step_s={history_step}")
    write(path, job, random_record)
    with netCDF4.Dataset(path) as dataset:
        claimed = dataset.Conventions.replace("CF-", "cf:")
    for name in ASKED_FOR_EACH_VARIABLE:
        monkeypatch.setattr(util, name, cache(getattr(util, name)))
    CheckSuite.load_all_available_checkers()
    passed, raised = ComplianceChecker.run_checker(
        str(path),
        [claimed],
        verbose=0,
        criteria="strict",
        skip_checks=[RAISES_ON_STRINGS],
        output_filename=str(verdict),
        output_format="json",
    )
    report = json.loads(verdict.read_text())[claimed]
    assert {text for check in report["all_priorities"] for text in check["msgs"]} == set(findings)
    assert passed == (not findings) and not raised and report["scored_points"] > 100
