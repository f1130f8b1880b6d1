"""Keeping a server running: processes, health, logs, outages and backups."""
