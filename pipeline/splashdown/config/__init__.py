"""Hydra's edge: validate once, convert to SI and hand on frozen dataclasses."""
