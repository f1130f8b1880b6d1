"""The frame that all pages share, and charts."""
