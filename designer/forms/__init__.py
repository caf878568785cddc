"""Forms that each edit one part of a draft."""
