"""Lays HR's rows out as the files of one night's export, and reads the people back from them."""

import csv
from dataclasses import dataclass

from tests.simulation.supervisors import COLUMN
from tests.world import FIELDS, settled

PEOPLE, VOLUNTEERS, JOBS = "roster.csv", "volunteers.csv", "jobs.csv"
JOB_FIELDS = ("position", "location")


@dataclass(frozen=True)
class Table:
    """The text of one CSV file. An export is a dictionary of tables by file name."""

    header: tuple
    rows: tuple

    @classmethod
    def of(cls, header, records):
        rows = (tuple(str(record.get(name, "")) for name in header) for record in records)
        return cls(tuple(header), tuple(rows))

    @property
    def records(self):
        return [dict(zip(self.header, row, strict=False)) for row in self.rows]


def files_of(rows, site):
    """Returns the export in which this site's HR would deliver the rows, each of which is a job."""
    fields = (*FIELDS, COLUMN) if site.supervisors else FIELDS
    if site.jobs_file:
        header = [name for name in fields if name not in JOB_FIELDS]
        people = {row["id"]: row for row in rows}.values()
        jobs = [row for row in rows if row["status"] != "Terminated"]
        return {PEOPLE: Table.of(header, people), JOBS: Table.of(("id", *JOB_FIELDS), jobs)}
    volunteers = [row for row in rows if row.get("id", "").startswith("V")]
    files = {PEOPLE: Table.of(fields, [row for row in rows if row not in volunteers])}
    if site.volunteers:
        files[VOLUNTEERS] = Table.of(fields, volunteers)
    return files


def deliver(files, folder):
    """Replaces the export in the folder with these files."""
    for name in PEOPLE, VOLUNTEERS, JOBS:
        (folder / name).unlink(missing_ok=True)
    for name, table in files.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([table.header, *table.rows])
        settled(folder / name)


def rows_by_id(files):
    """Returns the rows that an export has for each id, with one row for each job in a jobs file."""
    jobs, found = {}, {}
    for job in files[JOBS].records if JOBS in files else ():
        jobs.setdefault(job.get("id"), []).append(job)
    for name in files.keys() - {JOBS}:
        for row in files[name].records:
            id = row.get("id")
            found.setdefault(id, []).extend(job | row for job in jobs.get(id, [{}]))
    return found
