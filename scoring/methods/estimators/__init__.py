"""One module for each model, and the parts that a family of models shares."""
