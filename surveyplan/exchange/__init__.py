"""Bringing files into a study, and taking its data out as files."""
