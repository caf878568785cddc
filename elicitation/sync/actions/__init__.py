"""Every change to a log. All of them end in `recording.record_events`."""
