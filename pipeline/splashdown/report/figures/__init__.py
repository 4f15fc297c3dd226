"""The report's figures. Each function returns a Matplotlib figure and touches no file."""
