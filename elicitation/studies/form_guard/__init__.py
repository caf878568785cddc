"""Guarding every staff form against being sent twice, and against undoing a colleague's save."""
