"""The routes for interviewers' kits, links and starting an interview."""
