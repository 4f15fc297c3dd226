"""The Earth's surface, its land and zones on it. Only `surface` knows its shape."""
