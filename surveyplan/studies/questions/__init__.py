"""What a respondent is asked."""
