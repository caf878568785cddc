"""Runs the database, the workers and the web server on one machine, from one data folder."""
