"""The kinds of task, one package each, and what they share. `contract.py` says what a kind is."""
