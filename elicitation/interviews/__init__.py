"""Interviews: the event log, and the valuations derived from it."""
