"""Interviews on ODK Collect."""
