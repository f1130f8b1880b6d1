"""Influence maximisation, with the whole network or with a survey of it."""
