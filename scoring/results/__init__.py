"""Analyses, their snapshots, and the pages that show them."""
