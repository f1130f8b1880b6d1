"""The server's side of the enumerators' offline app, which itself is in static/phone."""
