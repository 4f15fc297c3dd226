"""From each body's separation to its impacts: break-up and falls."""
