"""Interviews: the event log, the valuations derived from it, and the sync API."""
