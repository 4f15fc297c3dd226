"""A moved flight's numbers: as likely as a plain one's, and as near to them as its step says."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from splashdown.debris.falls import draw_drag
from splashdown.model.bodies import guided_body
from splashdown.model.dice import Dice
from splashdown.simulate.draws import BODIES, draw


def numbers(dice):
    stream = dice.stream(1)
    return stream.random(4000), stream.standard_normal((1000, 4)).ravel()


def test_moves_keep_the_distributions_and_multiply_their_correlations():
    (plain_u, plain_z), (u, z) = numbers(Dice(7, 0)), numbers(Dice(7, 0, ((5, 0.6), (9, 0.8))))
    assert stats.kstest(u, "uniform").pvalue > 0.01 and stats.kstest(z, "norm").pvalue > 0.01
    for before, after in (plain_z, z), stats.norm.ppf([plain_u, u]):
        assert np.corrcoef(before, after)[0, 1] == pytest.approx(0.8 * 0.6, abs=0.04)


@pytest.mark.parametrize(("step", "same_as"), [(0.0, 0), (1.0, 5)])
def test_every_stream_goes_from_the_parent_to_the_new_flight(real_day, step, same_as):
    def drawn(dice):
        draws = draw(real_day, dice)
        motors = [np.hstack(each) for each in draws.stages]
        others = astuple(replace(draws, stages=(), air=()))
        drags = draw_drag(guided_body(real_day.vehicle), 0.1, dice.stream(BODIES, 0))
        return np.hstack([np.ravel(each) for each in (*others, *motors, *draws.air, *drags)])

    assert drawn(Dice(7, 0, ((5, step),))) == pytest.approx(drawn(Dice(7, same_as)), rel=1e-9)
