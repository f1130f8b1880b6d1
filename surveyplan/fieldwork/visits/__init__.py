"""Short visits with a form of their own, on every channel. What they are for lies above."""
