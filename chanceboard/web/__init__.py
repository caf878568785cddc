"""What every request passes through: the proxy, the limits, and replies to failures."""
