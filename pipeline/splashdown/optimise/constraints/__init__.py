"""The limits that hold along the whole ascent: a file for each, and one list of them."""
