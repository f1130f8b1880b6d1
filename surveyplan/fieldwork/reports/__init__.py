"""Taking reports in, and what they amount to."""
