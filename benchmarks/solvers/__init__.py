"""The solver's speed. Each command prints a table of docs/solver-speed.md."""
