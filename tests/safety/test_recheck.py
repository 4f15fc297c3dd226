"""A recheck's statistics, on flights whose risk is known."""

import numpy as np
import pytest

from splashdown.safety.counting import split
from splashdown.safety.recheck import Finding, finding

OWN, FURTHER, TRIALS = 400, 1000, 2000


def verdicts(wider, margin=0.0, containment=0.97):
    """The bound is a tolerance limit of the planned flights, which the day makes `wider`.

    Returns whether it is found to hold, and whether it does.
    """
    test, found = split(OWN, containment), []
    for sizes in np.random.default_rng(5).exponential(size=(TRIALS, OWN + FURTHER)):
        bound = np.sort(sizes[test.shaping : OWN])[-1 - test.outside] + margin
        is_go = finding(wider * sizes > bound, containment, OWN, test) is Finding.HOLDS
        found.append((is_go, np.exp(-bound / wider) <= 1 - containment))
    return np.transpose(found)


def test_the_planned_air_repeats_the_campaign_s_own_proof():
    assert verdicts(1.0)[0].all()


@pytest.mark.parametrize(
    ("wider", "margin"), [(1.0, 0), (1.05, 0), (1.2, 0), (1.2, 0.6), (1.5, 1.2)]
)
def test_a_wrong_go_is_as_rare_as_stated(wider, margin):
    is_go, holds = verdicts(wider, margin)
    assert np.mean(is_go & ~holds) < 0.06


def test_further_flights_show_what_the_first_did_not():
    beyond, test = np.zeros(OWN + FURTHER, bool), split(OWN, 0.97)
    beyond[test.shaping :][: test.outside + 1] = True
    assert finding(beyond[:OWN], 0.97, OWN, test) is not Finding.HOLDS
    assert finding(beyond, 0.97, OWN, test) is Finding.HOLDS
    assert finding(np.arange(100) % 5 == 0, 0.97, OWN, test) is Finding.FAILS


def test_flights_that_a_search_set_out_from_show_nothing():
    test, none_beyond = split(OWN, 0.999), np.zeros(OWN + 6000, bool)
    assert finding(none_beyond[:6000], 0.999, OWN, test) is Finding.OPEN
    assert finding(none_beyond, 0.999, OWN, test) is Finding.HOLDS
