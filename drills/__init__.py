"""The fault drill: `python -m drills --help`. Everything that it starts listens on loopback."""
