"""From a guidance law of your own to its paired comparison with a built-in one.

Run it with `python examples/compare_laws.py`, or cell by cell in a notebook.
"""

# %% The law: the nominal's steering, until the impact point is about to reach its target.
import tempfile

import numpy as np

import splashdown


class TurnOnArrival:
    """It turns at once, so it is for a vehicle with no slew limit."""

    def __init__(self, scenario, nominal):
        self.scenario, self.nominal = scenario, nominal
        self.turn = nominal.burnout_time - scenario.algorithm.neutral_axis_duration
        self.neutral_axis = nominal.at(nominal.burnout_time - 0.01).thrust_direction

    def step(self, time, position, velocity, mass, sensed_acceleration):
        planned = self.nominal.at(min(time, self.turn - 1))
        if time < self.turn - 5:
            up = position / np.linalg.norm(position)
            low = (planned.velocity - velocity + (planned.position - position) / 40) @ up
            return splashdown.Command(planned.thrust_direction + low / 400 * up, time + 1)
        # Thrust along the neutral axis leaves the impact point where it is.
        sooner = velocity + 0.05 * sensed_acceleration * planned.thrust_direction
        impact = splashdown.predict_impact(self.scenario, time, position, sooner)
        is_short = impact.downrange < self.nominal.splashdown_downrange
        direction = planned.thrust_direction if is_short else self.neutral_axis
        return splashdown.Command(direction, time + 0.1)


# %% One flight.
case = "earth=sphere", "noise=high"
law = "algorithm.law=__main__:TurnOnArrival"
scenario = splashdown.load_config(*case, law)
nominal = splashdown.solve_nominal(scenario)
print(scenario, nominal, splashdown.fly(scenario, nominal, seed=1, index=0), sep="\n")

# %% Two campaigns. They have the same seed, and so the same draws.
folder = tempfile.mkdtemp(prefix="compare-laws-")
case += ("campaign.runs=60",)
theirs = splashdown.run_campaign(*case, f"output={folder}/built_in")
mine = splashdown.run_campaign(*case, law, f"output={folder}/mine")

# %% Flight by flight, most of the scatter cancels.
gain = (mine.payload_mass - theirs.payload_mass).where((mine.status == 0) & (theirs.status == 0))
error = 2 * float(gain.std(ddof=1) / np.sqrt(gain.count()))
print(f"Payload gained over multi_return: {float(gain.mean()):.1f} ± {error:.1f} kg")
for name, flights in ("multi_return", theirs), ("TurnOnArrival", mine):
    print(f"Downrange σ of {name}: {float(flights.splashdown_downrange.std()) / 1e3:.0f} km")
print(f"For all the paired differences: splashdown report {folder}")
