"""Every change that fieldwork makes."""
