"""The model predictive cycle: time and state in, steering out."""
