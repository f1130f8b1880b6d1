"""The frame that all pages share, and the pages for setting up and running fieldwork."""
