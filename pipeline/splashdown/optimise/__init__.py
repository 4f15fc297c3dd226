"""The ascent problem, its constraints, its solvers and the cold start."""
