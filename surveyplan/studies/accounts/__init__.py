"""Accounts, and a study's members."""
