"""Users' tables: thrust curves, drag, air and soundings."""
