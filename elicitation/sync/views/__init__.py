"""The pages on which staff hand in work for someone else."""
