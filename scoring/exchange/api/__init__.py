"""The API for programs: studies, quotas, interviews, valuations, results and scoring."""
