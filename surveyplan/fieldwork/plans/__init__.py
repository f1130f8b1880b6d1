"""The plan that fieldwork follows."""
