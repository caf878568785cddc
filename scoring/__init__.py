"""Turning valuations into value sets."""
