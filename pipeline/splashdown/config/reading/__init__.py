"""The user's files as they were saved: text, YAML, tables and thrust curves."""
