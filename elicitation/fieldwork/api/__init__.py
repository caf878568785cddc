"""The routes for interviewers' kits, links and withdrawal."""
