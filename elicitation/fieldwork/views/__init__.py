"""The pages of fieldwork and quality."""
