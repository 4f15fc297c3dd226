"""Guidance laws: time and state in, steering out."""
