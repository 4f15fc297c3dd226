"""Hydra's edge: read the user's files and overrides, validate once, hand on SI dataclasses."""
