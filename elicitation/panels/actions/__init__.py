"""Every change to panels and their seats."""
