"""Running the workers' jobs in processes that can be stopped, with studies taking turns.

Celery's solo pool is the only one that runs on every system, and it has no time limits.
"""
