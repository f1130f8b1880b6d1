"""Models for transfer."""
