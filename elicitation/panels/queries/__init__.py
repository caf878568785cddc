"""Reading how panels stand."""
