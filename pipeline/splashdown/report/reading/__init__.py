"""Finding and opening result files, and telling their jobs apart."""
