"""Reading users' text and numbers, and wording messages."""
