"""The result files against the CF version that they claim, by IOOS's checker."""

import json
import socket
from dataclasses import fields

import netCDF4
import numpy as np
import pytest
from compliance_checker.runner import CheckSuite, ComplianceChecker

from splashdown.campaign.columns import flight_columns
from splashdown.campaign.netcdf import write_flights, write_nominal, write_rare
from splashdown.constraints.stored import WholeFlight, WholeNominal
from splashdown.containment.stored import Search

pytestmark = pytest.mark.filterwarnings("ignore:The ioos_sos checker is deprecated")

BEYOND_THE_CHECKER = [
    "check_coordinate_variables_strict_monotonicity",  # it raises on a coordinate of strings
    "check_spatiotemporal_dims_have_coordinate_vars",  # it wants a date on anything named `time`
]


def nominal(path, job, random_record):
    write_nominal(path, random_record(WholeNominal, 0), job)


def campaign(path, job, random_record):
    write_flights(path, {n: random_record(WholeFlight, n) for n in range(2)}, job)


def rare(path, job, random_record):
    flights = flight_columns({n: random_record(WholeFlight, n) for n in range(2)}, histories=False)
    search = {spec.name: np.ones([2] * len(spec.metadata["dims"])) for spec in fields(Search)}
    search["frame_body"] = ("fairing", "stage3")
    write_rare(path, flights, Search(**search), job, {"containment": 0.999})


@pytest.mark.parametrize("write", [nominal, campaign, rare])
def test_a_file_passes_the_strictest_check(write, tmp_path, make_job, random_record, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("it went online"))
    path, verdict = tmp_path / "result.nc", tmp_path / "verdict.json"
    write(path, make_job("campaign.runs=2"), random_record)
    with netCDF4.Dataset(path) as dataset:
        claimed = dataset.Conventions.replace("CF-", "cf:")
    CheckSuite.load_all_available_checkers()
    passed, raised = ComplianceChecker.run_checker(
        str(path),
        [claimed],
        verbose=0,
        criteria="strict",
        skip_checks=BEYOND_THE_CHECKER,
        output_filename=str(verdict),
        output_format="json",
    )
    report = json.loads(verdict.read_text())[claimed]
    assert [message for check in report["all_priorities"] for message in check["msgs"]] == []
    assert passed and not raised and report["scored_points"] > 100
