"""The coordinator's desk: review, corrections, merges, non-response, withdrawal and quality."""
