"""The HTML page: its alerts, its short answers, and the order of its parts."""
