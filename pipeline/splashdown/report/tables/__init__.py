"""The report's tables, a file for each question, and their text in each format."""
