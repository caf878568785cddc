"""Running an installation: the embedded server, health, backups and upgrades."""
