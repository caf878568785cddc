"""What every API route shares: who is asking, and the one shape of an error."""
