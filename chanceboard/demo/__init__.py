"""The demo: sample studies, and simulated respondents who keep arriving."""
