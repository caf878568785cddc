"""Backups: the file's format, and moving a database into and out of it."""
