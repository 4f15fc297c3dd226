"""Drag tables in the forms that RocketPy, RASAero, OpenTsiolkovsky and OpenRocket use."""

import numpy as np
import pytest
from pytest import approx

from splashdown import InputError, load_config
from splashdown.store.tables.drag_table import read_drag_table

MACH, DRAG = (0.1, 0.9, 1.2, 5), (0.4, 0.45, 0.7, 0.3)
BARE = "0.1,0.40\n0.9,0.45\n1.2,0.70\n5,0.30\n"
POINTS = list(zip(MACH, DRAG, strict=True))
RASAERO = (
    "Mach,Alpha,CD,CD Power-Off,CD Power-On,CA Power-Off,CA Power-On,CL,CN,"
    "CNalpha (0 to 4 deg) (per rad),CP,Reynolds Number\n"
) + "".join(
    f"{mach},{alpha},{cd + alpha / 50},{cd + alpha / 50},{cd - 0.05},{cd},{cd - 0.05},0,0,9,60,1\n"
    for alpha in (0, 2, 4)
    for mach, cd in POINTS
)
FORMS = {
    "rocketpy": (BARE, "no header"),
    "bare, with decimal commas": (BARE.replace(",", ";").replace(".", ","), "no header"),
    "bare, with spaces": (BARE.replace(",", "  "), "no header"),
    "bare, under a title": (f"Booster\n\n{BARE}", "no header"),
    "opentsiolkovsky": (f"mach[-],CD[-]\n{BARE.replace(',', ', ')}", None),
    "opentsiolkovsky's axial force": (f"mach[-],CA[-]\n{BARE}", "'CA[-]' is taken as"),
    "openrocket": (f"# Mach number (\u200b),Drag coefficient (\u200b)\n# Event\n{BARE}", None),
    "beside a part of it": ("mach,cd,cd0\n" + BARE.replace("\n", ",0.1\n"), None),
    "rasaero": (RASAERO, "4 of 12 rows at zero angle"),
    "angle by angle at each speed": (
        "Mach,Alpha,CD\n"
        + "".join(f"{m},{a},{c + a * a}\n" for m, c in POINTS for a in (-1, 0, 1)),
        "4 of 12 rows at zero angle",
    ),
    "a flight, up and down": (f"{BARE}4,0.35\n2,0.6\n1,0.5\n0.2,0.4\n", "from line 5 on"),
    "a row added last": ("mach,cd\n0.1,0.4\n1.2,0.7\n5,0.3\n0.9,0.45", "line 5 is out of order"),
    "two samples": (BARE.replace("0.9,0.45", "0.9,0.44\n0.9,0.46"), "averaged, first on line 3"),
}


@pytest.mark.parametrize(("content", "note"), FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_drag_and_says_what_it_assumed(content, note):
    table = read_drag_table("cd.csv", content, True)
    assert table.mach == MACH
    assert table.coefficient == approx(DRAG)
    assert note in " ".join(table.notes) if note else not table.notes


def test_a_jump_in_the_coefficient_gets_a_warning_with_its_line(write, caplog):
    write("cd.csv", "mach,cd\n" + BARE.replace("0.45", "4.5"))
    load_config("vehicle=tabulated_example", "vehicle.drag.table=cd.csv")
    (warning,) = caplog.messages
    assert warning.startswith("cd.csv: check line 3")


def test_the_vehicle_has_the_drag_under_power_and_a_spent_stage_that_without(write):
    write("cd.csv", "Mach,CD Power-Off,CD Power-On\n0,0.5,0.4\n2,0.7,0.6\n")
    spent = ("table=cd.csv", "mach=null", "coefficient=null")
    vehicle = load_config(
        "vehicle=tabulated_example",
        "vehicle.drag.table=cd.csv",
        *(f"vehicle.spent_drag.{setting}" for setting in spent),
    ).vehicle
    assert (vehicle.drag.coefficient, vehicle.spent_drag.coefficient) == ((0.4, 0.6), (0.5, 0.7))


def test_a_rounded_mach_number_may_repeat_where_the_drag_is_steep():
    table = read_drag_table("cd.csv", "0.011,0.05\n0.012,0.08\n0.012,0.14\n0.014,0.24\n", True)
    assert table.coefficient == approx((0.05, 0.11, 0.24))


def test_a_clean_table_is_kept_to_the_bit():
    generator = np.random.default_rng(0)
    mach = [*np.cumsum(generator.uniform(1e-5, 1e-2, 300)).tolist(), 100.0]
    drag = generator.uniform(0.3, 0.31, len(mach)).tolist()
    rows = "".join(f"{m!r},{c!r}\n" for m, c in zip(mach, drag, strict=True))
    table = read_drag_table("cd.csv", f"mach,cd\n{rows}", True)
    assert (list(table.mach), list(table.coefficient), table.notes) == (mach, drag, ())


def test_a_row_at_infinity_is_brought_within_reach():
    table = read_drag_table("cd.csv", f"mach,cd\n{BARE}1e6,0.3", True)
    assert (table.mach, table.coefficient) == ((*MACH, 40), approx((*DRAG, 0.3)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0.1,0,0.4\n2,0,0.5", "found no header"),
        ("mach\n0.1\n2", "found no header that names cd"),
        (f"speed,cd\n{BARE}", "found no header that names mach"),
        (f"cd,M0\n{BARE}", "found no header"),
        (BARE.replace("0.40", "NaN"), "line 1: cd must be a finite number"),
        (BARE.replace("0.40", "0.40,measured"), "line 1: 3 values under 2"),
        ("0,0\n0.1,2400\n3,0", "line 2: 2400 is too large for a drag coefficient"),
        ("0,0.4\n150,0.4\n340,0.7\n900,0.3", "are they speeds"),
        (BARE.replace("0.45", "-0.45"), "line 2: cd must be at least 0"),
        (BARE.replace("1.2", "12"), "line 4: mach 5 is out of order"),
        (BARE + BARE.replace(",0.", ",1."), "line 5: mach 0.1 is out of order"),
        (BARE.replace("1.2", "0.9"), "line 3: mach 0.9 repeats with other values"),
        ("Mach,Alpha,CD\n1,2,0.5\n2,2,0.4\n1,4,0.6\n2,4,0.5", "angle of attack of 0"),
    ],
)
def test_a_doubtful_table_is_refused(content, cause):
    with pytest.raises(InputError, match=f"cd.csv.*{cause}"):
        read_drag_table("cd.csv", content, True)
