"""Protocols: what a study asks, one person's plan, and the replay of their answers."""
