"""A recheck's verdict, and the table behind it."""

from collections import Counter

from splashdown.model.arrays import Integers
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.flights import status_name
from splashdown.report.measures.recheck import Check
from splashdown.report.tables.environment import environment
from splashdown.report.tables.table import Cell, Number, Table, to_terminal
from splashdown.safety.counting import flights_to_size
from splashdown.safety.hazard import percent
from splashdown.safety.recheck import Finding
from splashdown.text.messages import printable


def verdict_text(job: Drops, buffer: float, checks: list[Check], statuses: Integers) -> str:
    """It starts with GO or NO-GO."""
    rows: list[list[Cell]] = [
        [
            x.subject,
            Number(len(x.beyond)),
            Number(x.beyond.sum()),
            x.finding.value,
            x.detail * (x.finding is Finding.HOLDS),
        ]
        for x in checks
    ]
    table = Table(
        f"For {percent(job.containment)}", ["Check", "Flights", "Beyond", "Finding", ""], rows
    )
    notes = [f"{environment([job.result])} The notices have a buffer of {buffer:g} NM."]
    if job.result.is_imported:
        notes.append(
            "Only the falls were flown. Your ascent and its loads in this air are yours to check."
        )
    if failed := Counter(map(status_name, statuses[statuses != 0])):
        notes.append(f"Flights that failed: {', '.join(f'{x}: {n}' for x, n in failed.items())}.")
    lines = "\n".join(map(printable, _verdict(job, checks, len(statuses))))
    return f"{lines}\n\n{to_terminal(table)}\n" + "\n".join(map(printable, notes))


def _verdict(job: Drops, checks: list[Check], flights: int) -> list[str]:
    share = percent(job.containment)
    if faults := [each for each in checks if each.finding is Finding.FAILS]:
        opening = f"NO-GO: after {flights:,} flights, these are shown NOT to hold for {share}:"
    elif faults := [each for each in checks if each.finding is Finding.OPEN]:
        opening = f"NO-GO: {flights:,} flights are the budget, and do not show these for {share}"
        least = flights_to_size(job.containment)
        opening += f", which takes over {least:,} (see --flights):" if flights < least else ":"
    else:
        loads = ", and each load its limit" * (not job.result.is_imported)
        return [f"GO: {flights:,} flights show that each published area holds for {share}{loads}."]
    return [
        opening,
        *(
            f"  {x.subject}: {x.beyond.sum():,} of {len(x.beyond):,} are not"
            + f"; {x.detail}" * bool(x.detail)
            for x in faults
        ),
    ]
