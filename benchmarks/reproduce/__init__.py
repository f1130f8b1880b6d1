"""The papers' own findings, measured with this implementation."""
