"""Models for seeding."""
