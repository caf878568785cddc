"""Staff pages for accounts, people and studies as a whole."""
