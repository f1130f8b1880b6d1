"""Choosing seeds when the whole network, or a set of cascades, is known."""
