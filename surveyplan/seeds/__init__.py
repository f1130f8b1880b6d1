"""Whom to seed: planning a survey by budget, and choosing from its answers or from a network."""
