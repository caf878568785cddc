"""Making, keeping and erasing exports, and queueing and loading imports."""
