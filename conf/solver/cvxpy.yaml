# The subproblem as the paper prints it: readable, and slow.
name: cvxpy
