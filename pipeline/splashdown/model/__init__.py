"""What is flown and what comes back, in SI units and radians."""
