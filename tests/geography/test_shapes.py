"""Lines and areas in longitude and latitude."""

import numpy as np
import shapely

from splashdown.geography.shapes import wrap_line


def test_a_track_is_cut_at_180_degrees():
    track = wrap_line(np.array([[170.0, 0], [178, 8], [-178, 12], [-170, 20]]))
    assert track.equals(shapely.MultiLineString([[(170, 0), (180, 10)], [(-180, 10), (-170, 20)]]))
