import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import splashdown
from splashdown.kernels.jit import entry
from splashdown.kernels.layout import Record, array_of, join, record, records, slot
from splashdown.model.arrays import Array


class Inner(Record):
    flag: bool = slot("1", "on or off")
    place: Array = slot("m", "where", 3)


class Outer(Record):
    flag: bool = slot("1", "on or off")
    inner: Inner = slot("1", "nested")


def test_python_and_compiled_code_share_a_records_memory():
    def move(outer):
        outer.inner.place[1] += outer.inner.place[0]

    outer = record(Outer)
    outer.inner.place = 2.0, 3.0, 4.0
    entry(move)(outer)
    assert outer.inner.place.tolist() == [2.0, 5.0, 4.0]
    assert array_of(outer)["inner"]["place"].tolist() == [[2.0, 5.0, 4.0]]


def test_a_misspelt_field_cannot_be_written():
    with pytest.raises(ValueError, match="plase"):
        record(Inner).plase = 1.0


def test_a_field_needs_its_unit_and_meaning():
    with pytest.raises(KeyError, match="bare"):
        type("Undocumented", (Record,), {"__annotations__": {"bare": float}})
    assert Inner.place.__doc__ == "where [m]"


def test_an_array_of_whole_cache_lines_starts_on_one():
    class Lined(Record):
        flag: bool = slot("1", "on or off")
        row: Array = slot("1", "two lines", 16)

    for made in (records(3, Lined), join([records(1, Lined), records(2, Lined)])):
        assert [item.row.ctypes.data % 64 for item in made] == [0, 0, 0]


def test_joining_copies():
    first, second = records(1, Inner), records(2, Inner)
    second["place"] = np.arange(6).reshape(2, 3)
    joined = join([first, second])
    second["place"] = 0
    assert [item.place[2] for item in joined] == [0, 2, 5]


def test_mypy_catches_a_misspelt_field(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from splashdown.kernels.layout import Record, Records, slot\n"
        "class Piece(Record):\n"
        "    thrust: float = slot('N', 'in vacuum')\n"
        "def first(pieces: Records[Piece]) -> float:\n"
        "    return pieces[0].thrust + pieces[0].thurst\n"
    )
    layout = Path(splashdown.__file__).parent / "kernels" / "layout.py"
    # Reading NumPy's stubs would take most of the time.
    options = "--follow-imports=skip", "--no-site-packages", "--ignore-missing-imports"
    command = [sys.executable, "-m", "mypy", *options, layout, "kernel.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (complaint,) = (line for line in result.stdout.splitlines() if line.startswith("kernel.py"))
    assert '"Piece" has no attribute "thurst"' in complaint
