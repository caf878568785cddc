"""Every change to interviews and their valuations."""
