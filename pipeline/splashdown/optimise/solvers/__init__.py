"""One convex subproblem in, one step out."""
