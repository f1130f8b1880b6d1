"""Review: flagged reports, corrections, merges and quality."""
