"""Simulated respondents, who answer through the same HTTP API as a tablet."""
