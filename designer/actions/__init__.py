"""Every change that the design pages make."""
