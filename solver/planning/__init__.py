"""Planning a survey by its budget, and saying what to expect of the seeds that come of it."""
