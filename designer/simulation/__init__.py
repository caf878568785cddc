"""Simulated people, who need no server."""
