"""The tables that analyses read: valuations, observed means and states to score."""
