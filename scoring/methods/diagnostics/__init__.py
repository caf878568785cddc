"""Checks on valuations and on fits. Each returns JSON-safe data for a chart and its table."""
