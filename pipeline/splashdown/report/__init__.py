"""Statistics, tables, figures and map exports, from result files alone."""
