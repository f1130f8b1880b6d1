"""Listing households from door to door, where a study has no roster."""
