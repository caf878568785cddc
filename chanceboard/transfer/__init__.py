"""Data in and out: imports, exports and the API for programs."""
