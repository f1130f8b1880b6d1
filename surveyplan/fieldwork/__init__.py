"""Fieldwork: from a plan to assignments, and from reports to the next ones."""
