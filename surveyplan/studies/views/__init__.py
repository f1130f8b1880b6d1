"""The pages for studies, rosters and jobs."""
