"""Which recordings have been reviewed, and whose they are."""

import json
from collections.abc import Iterator

from eegreview.review.log import TEXT, Log
from eegreview.review.store import Store

PATIENT = "patient"


def person_of(log: Log) -> str:
    """Its patient; a recording that is not grouped stands for a person of its own."""
    return log.texts.get(PATIENT) or ungrouped_person(log.fingerprint)


def ungrouped_person(fingerprint: str) -> str:
    return f"recording {fingerprint[:12]}"


def patients(store: Store) -> dict[str, str]:
    """The patient of each grouped recording, by fingerprint."""
    with store.reading() as database:
        latest = dict(
            database.execute(
                """SELECT recording, value FROM steps CROSS JOIN entries ON step = id
                   WHERE subject = ? AND key = ? ORDER BY id""",
                (TEXT, PATIENT),
            )
        )
    try:
        return {fingerprint: json.loads(name) for fingerprint, name in latest.items() if name}
    except ValueError as error:
        raise store.damaged("a patient's name cannot be understood") from error


def spelled_as_known(name: str, store: Store) -> str:
    """Letter case and spacing make no new patient."""
    name = " ".join(name.split())
    same = (known for known in patients(store).values() if known.casefold() == name.casefold())
    return next(same, name)


def reviewed(store: Store, person: str | None = None) -> Iterator[Log]:
    """The log of each of this person's recordings; without one, of all that are not simulated."""
    grouped = patients(store)
    with store.reading() as database:
        rows = database.execute("SELECT * FROM recordings ORDER BY fingerprint").fetchall()
    for fingerprint, path, simulated in rows:
        own = person == (grouped.get(fingerprint) or ungrouped_person(fingerprint))
        if own or (person is None and not simulated):
            yield Log(store, fingerprint, path, bool(simulated))
