"""The design pages. All are for a study's administrators."""
