"""Phases, the Radau mesh, linearisation and the convexification loop."""
