"""The pages for accounts and members."""
