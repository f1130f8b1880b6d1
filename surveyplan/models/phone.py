"""Models for phone."""
