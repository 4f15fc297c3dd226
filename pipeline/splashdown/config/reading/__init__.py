"""Reading a config's YAML files, and finding the tables that they name."""
