"""Studies: who may see them, their rosters and reference networks."""
