"""What snapshots and results hold, gathered from `scoring.methods`. Nothing here queries."""
