"""Trajectory optimisation by successive convexification, for the nominal and for guidance.

A *return* is the guided stage's fall to the ground, when that is a phase of the problem. The
*perturbed return* is the same fall after a small extra Δv along the thrust at burnout. If both end
at one point, the thrust is on the *neutral axis*, where extra impulse does not move the impact
point. A *price* is the weight of a penalty in the cost, or a constraint's Lagrange multiplier.
"""
