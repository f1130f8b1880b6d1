"""Plan a link-tracing survey, collect it offline, and choose whom to seed."""

__version__ = "0.2.0"
