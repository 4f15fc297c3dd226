"""Scripts that rebuild the paper's tables and figures from result files."""
