"""Charts and tables as plain values, so that a model can describe exhibits of its own."""
