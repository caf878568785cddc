"""Staff pages for signing in and for studies as a whole."""
