"""From impacts to hazard areas: how many flights show one, and what to fly if they are too many."""
