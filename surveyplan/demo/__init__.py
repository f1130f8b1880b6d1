"""A whole study, run through the REST API by simulated enumerators."""
