"""Sizes beyond which a config is refused at once. All are well above real use."""

MAX_RUNS = 10_000_000
MAX_RARE_FLIGHTS = 1_000_000
MAX_DEFAULTS = 100
"""Files in one job's config."""
MAX_SEGMENTS = 2_000
"""The most segments in all kinds of phase together, after refinement."""
MAX_JOBS = 10_000
MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 100_000
"""Keys, values, lists and mappings of one file, with its aliases written out."""
MAX_REFERENCES = 1_000
"""`${...}` references, counted each time that one is followed."""

MOST_BANDWIDTH = 300.0
"""Of an autopilot, in rad/s. The time that a flight takes grows in proportion."""
