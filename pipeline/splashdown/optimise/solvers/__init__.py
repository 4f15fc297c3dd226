"""The solvers of the convex subproblem, and the control of their steps."""
