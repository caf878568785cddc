"""Reading interviews and their valuations."""
