"""Facilitated panels: a room of people valuing states together."""
