"""Reading data for the workers, and results for the pages."""
