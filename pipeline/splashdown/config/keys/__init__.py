"""The schema of every key, and the check of a config against it."""
