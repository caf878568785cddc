"""Fixtures and settings that the tests share."""
