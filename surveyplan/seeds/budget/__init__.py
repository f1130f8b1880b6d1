"""Planning a survey to fit a budget."""
