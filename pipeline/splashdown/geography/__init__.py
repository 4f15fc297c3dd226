"""The Earth's surface, its land and the user's zones. Only `surface` knows its shape."""
