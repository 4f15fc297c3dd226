import os
import sys

import pytest
from matplotlib.figure import Figure

from splashdown.report.page.pictures import Picture, draw_ahead

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="nothing is forked")


def signed(name, only_in=None):
    if only_in not in (None, os.getpid()):
        raise MemoryError
    figure = Figure()
    figure.text(0, 0, f"{name} by {os.getpid()}.")
    return figure


@pytest.mark.parametrize("helper_fails", [False, True])
def test_each_picture_gets_its_own_figure(helper_fails, monkeypatch):
    monkeypatch.setattr("threading.active_count", lambda: 1)  # pytest-xdist has idle threads
    only_in = os.getpid() if helper_fails else None
    pictures = [Picture(name, "", signed, name, only_in) for name in "abcd"]
    draw_ahead(pictures)
    assert all(f"{picture.name} by" in picture.svg.decode() for picture in pictures)
    drawn_here = [f"by {os.getpid()}." in picture.svg.decode() for picture in pictures]
    assert drawn_here == [True, helper_fails] * 2
