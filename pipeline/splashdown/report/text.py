"""Text from result files, made safe to show."""


def printable(value: object) -> str:
    """One line, free of what a terminal would obey or XML would refuse."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))
