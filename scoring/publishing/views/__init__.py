"""A study's list of value sets, each value set's own pages, and the study report."""
