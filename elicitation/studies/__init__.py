"""Studies, their members and their frozen protocol versions."""
