"""Stands in for a launch company's own simulator: it shares no code with splashdown.

It flies an invented two-stage rocket north-west from Andøya, with scatter in its thrust and its
aim, and writes each flight to a CSV file of its own, under its own headings and in kilometres.

    python examples/another_tool.py FOLDER [FLIGHTS]
"""

import sys
from pathlib import Path

import numpy as np

MU, SPIN = 3.986004418e14, np.array([0.0, 0.0, 7.292115e-5])
PAD = np.array([2174.1e3, 624.2e3, 5943.5e3])
STEP, END = 0.1, 200.0
EVENTS = {120.0: "MECO", 123.0: "STAGE_SEP", 190.0: "FAIRING_SEP"}
HEADINGS = "t_s,mark,rx_km,ry_km,rz_km,vx_kms,vy_kms,vz_kms"


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def fly(count, seed=0):
    """The inertial states of all the flights at each second."""
    thrust, pitch, yaw = np.random.default_rng(seed).normal(0, [0.004, 0.003, 0.003], (count, 3)).T
    up, east = unit(PAD), unit(np.cross(SPIN, PAD))
    azimuth = np.radians(330) + yaw[:, None]
    ahead = np.cos(azimuth) * np.cross(up, east) + np.sin(azimuth) * east

    def rates(time, state):
        position, velocity = np.split(state, 2, axis=1)
        push = (
            400e3 / (28e3 - 150 * time) if time < 120 else 60e3 / (9e3 - 18 * time) * (time > 126)
        )
        tilt = np.interp(time, [8, 120, 200], [0, 1.05, 1.2]) * (1 + pitch[:, None])
        push = push * (1 + thrust[:, None]) * (np.cos(tilt) * up + np.sin(tilt) * ahead)
        radius, airflow = (
            np.linalg.norm(position, axis=1)[:, None],
            velocity - np.cross(SPIN, position),
        )
        braking = (
            4e-5
            * np.exp((np.linalg.norm(PAD) - radius) / 7e3)
            * np.linalg.norm(airflow, axis=1)[:, None]
        )
        return np.hstack([velocity, push - MU * position / radius**3 - braking * airflow])

    states = [np.tile(np.r_[PAD, np.cross(SPIN, PAD)], (count, 1))]
    for time in np.arange(0, END, STEP):
        middle = states[-1] + STEP / 2 * rates(time + 1e-6, states[-1])
        states.append(states[-1] + STEP * rates(time + STEP / 2, middle))
    return np.stack(states[:: round(1 / STEP)], axis=1)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for number, history in enumerate(fly(int(sys.argv[2]) if sys.argv[2:] else 400), start=1):
        rows = (
            f"{time},{EVENTS.get(time, '')}," + ",".join(f"{value / 1e3:.6f}" for value in state)
            for time, state in enumerate(history)
        )
        (folder / f"flight_{number}.csv").write_text("\n".join([HEADINGS, *rows, ""]))
