"""One module for each shape of scoring function. See `docs/extending/formulas.md`."""
