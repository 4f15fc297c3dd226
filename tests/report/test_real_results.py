"""The report against the optimiser and the simulator themselves."""

import pytest

from splashdown import fly
from splashdown.config.compose import compose_jobs
from splashdown.model.run import Campaign
from splashdown.report.measures.payload import MOST_LEFT_BEHIND, exchange_rate
from splashdown.store.netcdf import write_flights, write_nominal
from splashdown.store.results import open_result
from tests.report.pages import report, table


@pytest.fixture(scope="module")
def stored(solved, tmp_path_factory):
    """Writes the nominal of these overrides on the sphere, and some flights, to a new folder."""

    def store(*overrides, runs=0):
        folder, (scenario, nominal) = tmp_path_factory.mktemp("job"), solved(*overrides)
        (job,) = compose_jobs(["earth=sphere", *overrides, f"campaign.runs={runs or 1}"])
        write_nominal(folder / "nominal.nc", nominal, job)
        if runs:
            flights = {index: fly(scenario, nominal, Campaign.seed, index) for index in range(runs)}
            write_flights(folder / "campaign.nc", flights, job)
        return folder

    return store


@pytest.fixture(scope="module")
def flown(stored):
    return stored(runs=3)


def test_the_report_agrees_with_the_simulators_downrange(flown):
    assert "of 3 flights reach the target orbit" in report(flown)
    with open_result(flown) as campaign, open_result(flown / "nominal.nc") as nominal:
        beyond = (campaign.splashdown_downrange.values - float(nominal.splashdown_downrange)) / 1e3
    (row,) = table(flown, "miss")
    # The simulator measures from the site, which lies a few degrees off the arriving ground track.
    ours = float(row["Shortest"]), float(row["Longest"])
    assert ours == pytest.approx((beyond.min(), beyond.max()), abs=1.5)


def test_the_exchange_rate_predicts_what_a_reserve_costs_the_optimiser(solved, stored):
    free_return = "algorithm=single_return", "mission.splashdown_latitude_deg=null"
    reserve = 50.0  # carried to orbit unburnt, as dry mass
    last_stage = {
        "dry_mass_kg": 813.7 + reserve,
        "propellant_mass_kg": 397.6 - reserve,
        "burn_time_s": (397.6 - reserve) / 0.7919,
    }
    overrides = [f"vehicle.stages.3.{key}={value}" for key, value in last_stage.items()]
    reserved = solved(*free_return, *overrides)[1]
    with open_result(stored(*free_return)) as full:
        left_behind = float(full.payload_mass) - reserved.payload_mass
        assert reserve / exchange_rate(full) == pytest.approx(left_behind, rel=0.03)


@pytest.mark.parametrize(
    ("index", "disturbance", "left_behind"),
    [(225, 1e-3, 0.05), (199, 1.15e-3, MOST_LEFT_BEHIND)],
    ids=["20th worst of 400", "the worst, and rougher"],
)
def test_a_flight_that_ran_dry_just_reaches_orbit_with_the_estimated_payload(
    solved, flown, index, disturbance, left_behind
):
    noise = f"noise.disturbance={disturbance}"
    scenario, nominal = solved(noise)
    lacking = -fly(scenario, nominal, Campaign.seed, index).propellant_margin
    with open_result(flown / "nominal.nc") as stored:
        less = lacking / exchange_rate(stored)
    assert less > left_behind * nominal.final_mass
    lighter = solved(noise, f"mission.payload_kg={nominal.payload_mass - less:.1f}")
    assert 0 < fly(*lighter, Campaign.seed, index).propellant_margin < 0.15 * lacking


def test_an_ascent_that_plans_for_the_bearable_flux_has_kept_it(stored):
    folder = stored("mission.max_heat_flux_w_m2=1135")
    with open_result(folder) as nominal:
        assert float(nominal.peak_heat_flux) == pytest.approx(1135, rel=0.002)
    assert "bearable" not in report(folder)
