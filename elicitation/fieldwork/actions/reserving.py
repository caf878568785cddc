"""Dealing interviews ahead of time, for a device that will have no network."""

import secrets
from collections import Counter
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.fieldwork.actions.starting import new_code
from elicitation.fieldwork.models import Reservation
from elicitation.fieldwork.queries.kit import usable_reservations
from elicitation.interviews.actions.tallying import lock_tally
from elicitation.protocols.dealing import deal
from elicitation.studies.models import Study
from elicitation.studies.queries import Published

MAX_STOCK = 50
MAX_PER_INTERVIEWER = 500
"""Over all their devices, on one version of one study."""


@transaction.atomic
def top_up(*, study: Study, version: Published, by: User, device: UUID, stock: int) -> None:
    """The tally is left as it is. Dealing allows for other reservations, to keep states even."""
    if study.intake != Study.Intake.OPEN:
        return
    counts = Counter(lock_tally(study.pk, live=study.live).counts)
    usable = usable_reservations(study, version)
    own = list(usable.filter(interviewer=by).values_list("device", "number"))
    numbers = [number for holder, number in own if holder == device]
    wanted = min(stock - len(numbers), MAX_PER_INTERVIEWER - len(own))
    if wanted <= 0:
        return
    for dealt in usable.values_list("plan__dealt", flat=True):
        counts.update(dealt)
    reservations = []
    for number in range(1, wanted + 1):
        seed = secrets.randbits(53)
        plan = deal(version.protocol, seed=seed, guided=True, tally=counts)
        counts.update(plan.dealt)
        reservations.append(
            Reservation(
                study=study,
                version_id=version.id,
                live=study.live,
                interviewer=by,
                device=device,
                number=max(numbers, default=0) + number,
                code=new_code(),
                seed=seed,
                plan=plan.model_dump(mode="json"),
            )
        )
    Reservation.objects.bulk_create(reservations)
