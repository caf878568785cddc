"""Real actions with a fault put into their fit. They run in a job's process."""

import os
import tempfile
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np

from scoring.results.actions import jobs, refitting


def _stick(sign):
    """One call into numpy that takes hours, after leaving a temporary file."""
    Path(sign).write_text(f"{os.getpid()} {tempfile.mkdtemp()}")
    np.broadcast_to(1.0, (10**7, 10**7)).sum()


def stuck_refit(*, study_id, sign, seconds):
    with (
        patch.object(refitting, "LIVE_FIT_LIMIT", timedelta(seconds=seconds)),
        patch.object(refitting, "fit", lambda *_, **__: _stick(sign)),
    ):
        refitting.refit(study_id=study_id, live=True)


def stuck_job(*, job_id, sign, seconds):
    with (
        patch.object(jobs, "TIME_LIMIT", timedelta(seconds=seconds)),
        patch.object(jobs, "fit", lambda *_, **__: _stick(sign)),
    ):
        jobs.run_job(job_id=job_id)


def fatal_refit(*, study_id):
    with patch.object(refitting, "fit", lambda *_, **__: os._exit(9)):
        refitting.refit(study_id=study_id, live=True)
