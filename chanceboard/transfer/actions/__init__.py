"""Making, keeping and erasing exports."""
