"""The coordinator's pages for fieldwork."""
