"""Whole rigid flights in a campaign: the same bits however they are flown, and near when moved."""

import sys
from contextlib import nullcontext

import numpy as np
import xarray as xr

from splashdown.campaign import driver, pool
from splashdown.cli.main import main
from splashdown.model.dice import Dice
from splashdown.model.records import TIMINGS
from splashdown.simulate.fly import fly_dice
from tests.campaign.unreported import NO_REPORT
from tests.simulate.whole import metres


def test_two_workers_a_resumed_run_and_a_replay_give_the_same_bits(
    tmp_path, monkeypatch, nominal_of
):
    monkeypatch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
    monkeypatch.setattr("splashdown.simulate.rehearsal.solve_nominal", nominal_of)

    def run(folder, *keys):
        assert main(["run", "noise=range", *keys, f"output={tmp_path / folder}"]) == 0
        return xr.load_dataset(tmp_path / folder / "campaign.nc").drop_vars(TIMINGS)

    at_once = run("two", "campaign.runs=5", "cluster.workers=2")
    monkeypatch.setattr(driver, "connect", lambda *_: nullcontext(pool.InProcess()))
    run("one", "campaign.runs=2")
    xr.testing.assert_equal(run("one", "campaign.runs=5"), at_once)
    assert main(["replay", str(tmp_path / "two"), "3"]) == 0

    assert at_once.time[0] == 0 and at_once.time[-1] > at_once.separation_time.max() + 2000
    assert at_once.body_axis.dims == at_once.thrust_direction.dims
    assert (at_once.separation_velocity.std("run") > 0.1).all()


def test_a_small_move_of_the_dice_moves_every_body_a_little(solved):
    case = solved("noise=range")
    parent = fly_dice(*case, Dice(7, 0), None)

    def apart(step):
        moved = (fly_dice(*case, Dice(7, 0, ((other, step),)), None) for other in (1, 2, 3))
        return np.mean([metres(flight, parent) for flight in moved], axis=0)

    near, far = apart(0.02), apart(1.0)
    assert (near > 0).all() and (near < 0.2 * far).all()
