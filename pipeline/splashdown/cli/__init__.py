"""The command line. Each command is a module whose `main(argv)` returns the exit status."""
