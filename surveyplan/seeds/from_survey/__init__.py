"""Choosing seeds from a survey's answers."""
