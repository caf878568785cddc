"""Fieldwork: quotas, cases and links, dispositions, and interview quality."""
