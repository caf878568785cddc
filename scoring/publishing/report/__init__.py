"""The study report. It only reads stored results, and asks no worker for anything."""
