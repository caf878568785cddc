"""Descriptive systems: attributes, their levels, and the states that they form."""
