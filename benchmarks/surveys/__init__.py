"""How good the seeds from a survey are, and what the survey costs."""
