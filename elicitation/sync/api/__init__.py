"""The routes by which a device fetches an interview and hands in its events."""
