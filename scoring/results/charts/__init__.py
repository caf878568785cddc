"""Charts: described as plain values, and drawn only when someone looks."""
