"""Trying a protocol on simulated respondents, in memory."""
