"""The one way into a log: online, offline, from a rescue file, after a restore, or from paper."""
