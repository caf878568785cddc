"""Keeping an installation running: the queue's tables, the worker's heartbeat and /healthz."""
