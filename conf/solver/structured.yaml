# The custom interior-point solver, with Clarabel behind it.
name: structured
