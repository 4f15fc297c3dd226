"""Preloaded into each Dask worker by the tests: logs every flight, and holds or breaks some.

The files in $PROBE say which flights: `hold` (from this index up), `raise` and `crash`.
A made_up.py there stands in for all the real flights.
"""

import os
import runpy
import time
from contextlib import suppress
from pathlib import Path

from splashdown.simulate import fly as module

FOLDER = Path(os.environ["PROBE"])
MADE_UP = FOLDER / "made_up.py"
FLY = runpy.run_path(str(MADE_UP))["fly"] if MADE_UP.exists() else module.fly_dice


def listed(name):
    with suppress(FileNotFoundError):
        return [int(word) for word in (FOLDER / name).read_text().split()]
    return []


def log(name, index):
    with (FOLDER / name).open("a") as file:
        file.write(f"{index} {os.getpid()}\n")


def fly(scenario, nominal, dice, history_step):
    index = dice.moves[-1][0] if dice.moves else dice.root

    def held():
        return any(index >= first for first in listed("hold"))

    if held():
        log("held", index)
    while held():
        time.sleep(0.05)
    log("flown", index)
    if index in listed("raise"):
        raise ZeroDivisionError("a planted fault")
    if index in listed("crash"):
        os._exit(9)
    return FLY(scenario, nominal, dice, history_step)


def dask_setup(worker):
    module.fly_dice = fly
