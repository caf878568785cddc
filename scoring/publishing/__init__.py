"""Published value sets and the study report."""
