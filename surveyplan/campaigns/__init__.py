"""A programme after the list of seeds: delivery, follow-up, and learning p."""
