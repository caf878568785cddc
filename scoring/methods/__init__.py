"""The arithmetic of valuation: estimators, value sets and diagnostics, in numpy and scipy."""
