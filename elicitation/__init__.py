"""Asking people: descriptive systems, tasks, protocols, studies and interviews."""
