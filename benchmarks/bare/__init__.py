"""Chanceboard's web server with one more route: a DRF view that inserts one row."""
