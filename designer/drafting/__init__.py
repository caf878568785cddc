"""A draft protocol as a document: changing it, describing it and finding its faults."""
