"""From a validated config to the scenario, in SI units and radians."""
