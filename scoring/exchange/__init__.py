"""Importing and exporting, in the browser and on the command line."""
