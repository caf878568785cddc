"""The pages of facilitators, and the shells of participants and displays."""
