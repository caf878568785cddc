"""How many threads our own processes give to linear algebra."""

import os


def use_one_thread() -> None:
    """Call this before numpy loads. The public Python functions leave a caller's choice alone.

    Our matrices are small, and OpenBLAS's spare threads spin on processors that interviews need.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
