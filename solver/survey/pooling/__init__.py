"""The recommended seeds: a model of the whole network, fitted to all the answers."""
