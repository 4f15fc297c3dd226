"""What the paper reports.

Benedikter, Zavoli, Colasurdo, Pizzurro and Cavallini, "Autonomous Upper Stage Guidance with Robust
Splash-Down Constraint", 72nd International Astronautical Congress, 2021, IAC-21-D2.3.8.
"""

from splashdown.report.measures.statistics import Spread

FLIGHTS = 400
ROUNDING = 0.005
"""Half of the last digit printed in Table 3."""

ALGORITHMS = ("single_return", "multi_return")
DISTURBANCE = {"L": 0.25e-3, "M": 0.5e-3, "H": 1e-3}

MESH = {
    "h": (1, 1, 1, 1, 1, 1, 1, 5, 5),
    "p": (5, 19, 5, 9, 19, 19, 19, 20, 20),
}
NOMINAL_PAYLOAD = {"single_return": 1400.1, "multi_return": 1328.3}
HEAT_FLUX = 1000.0
"""W/m². In case H, only "a few" single-return flights exceed it."""
SOLVE_TIME = {"single_return": 1.50, "multi_return": 3.20}

# Minimum, mean, maximum and σ, in kg and in degrees.
PAYLOAD = {
    ("single_return", "L"): Spread(FLIGHTS, 1359.19, 1409.74, 1449.70, 17.10),
    ("single_return", "M"): Spread(FLIGHTS, 1335.17, 1405.21, 1482.21, 24.41),
    ("single_return", "H"): Spread(FLIGHTS, 1254.00, 1407.49, 1503.37, 39.77),
    ("multi_return", "L"): Spread(FLIGHTS, 1278.39, 1331.44, 1375.78, 18.16),
    ("multi_return", "M"): Spread(FLIGHTS, 1266.97, 1329.81, 1389.62, 23.56),
    ("multi_return", "H"): Spread(FLIGHTS, 1215.90, 1331.64, 1456.62, 41.06),
}
LATITUDE = {
    ("single_return", "L"): Spread(FLIGHTS, 59.74, 63.60, 68.15, 1.87),
    ("single_return", "M"): Spread(FLIGHTS, 59.30, 63.33, 68.65, 2.00),
    ("single_return", "H"): Spread(FLIGHTS, 57.78, 63.63, 75.40, 2.73),
    ("multi_return", "L"): Spread(FLIGHTS, 59.72, 60.00, 60.21, 0.09),
    ("multi_return", "M"): Spread(FLIGHTS, 59.17, 60.01, 60.62, 0.20),
    ("multi_return", "H"): Spread(FLIGHTS, 58.25, 60.02, 61.41, 0.38),
}
