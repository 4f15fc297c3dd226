"""Launch-vehicle guidance that holds a spent stage's splash-down point."""
