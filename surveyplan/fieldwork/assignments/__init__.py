"""Who is to be visited, and by whom."""
