"""Models for analysis."""
