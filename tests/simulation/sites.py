"""Describes the kinds of site that are simulated, and gives each its sound config."""

from dataclasses import dataclass
from datetime import date

from tests.simulation.cycles import IN_SPANISH
from tests.simulation.supervisors import COLUMN, HR, LEAD


@dataclass(frozen=True, kw_only=True)
class Site:
    """An organisation's size and habits, and the shape of its export and its config."""

    size: int = 24
    first_day: date = date(2026, 4, 1)
    cycle: str = "plain"
    cycle_days: int = 365
    deadlines: bool = True
    """Whether the rules have `due_in`."""
    unassigned_content: str = "remove"
    volunteers: bool = False
    """Whether there is a second roster, of volunteers."""
    jobs_file: bool = False
    """Whether positions and locations come in a joined file, which lists only current jobs."""
    varied: bool = False
    """Whether there are administrators, holiday staff, nicknames, and people who train late."""
    days_between_hires: int = 5
    camp: bool = False
    """Whether people seldom come or go outside the summer, and never in winter."""
    supervisors: str = ""
    """Whether a cell has the supervisor's "email" or "id". Without one, there are no digests."""


SITES = {
    "statuses": Site(
        varied=True, days_between_hires=2, cycle="early", cycle_days=45, supervisors="email"
    ),
    "two-rosters": Site(
        varied=True, days_between_hires=3, volunteers=True, unassigned_content="keep"
    ),
    "dropped-rows": Site(varied=True, days_between_hires=2, deadlines=False, supervisors="id"),
    "jobs-file": Site(varied=True, days_between_hires=2, jobs_file=True),
    "winter-camp": Site(varied=True, camp=True, size=15, first_day=date(2026, 12, 1)),
    "summer-camp": Site(varied=True, camp=True, size=15, first_day=date(2026, 7, 1)),
}
"""The sites that suffer generated damage. A site's place in this table is its seed, whose
remainder by 3 picks how its export shows leavers: by status, by end date, or by dropping them.
"""


def set_up(world, site, style, seed):
    """Writes the parts of the site's config that are the same on every night."""
    world.configure(
        policy={
            "unassigned_content": site.unassigned_content,
            "manual_changes": ("hold", "overwrite")[seed // 3 % 2],
        },
        events={"username": "academy", "password": "simulated"},
        roster={"columns": {"status": None}} if style == "end dates" else {},
    )
    if site.varied:  # These defaults are written out so that a generated edit can change them.
        world.configure(
            policy={"start_lead_days": 14, "absence_grace_days": 0, "ignore": []},
            guards={"max_deactivations": "10%", "max_removals": "10%", "max_resets": "10%"},
        )
    if site.jobs_file:
        world.configure(roster={"join": [{"path": "jobs.csv", "key": "id"}]})
    if site.volunteers:
        world.add_volunteers()


def add_digests(world, mailbox):
    """Configures digests for supervisors, for the safeguarding lead and for HR."""
    digests = [
        {"name": "supervisors", "about": "training", "to": f"{{{COLUMN}}}"},
        {"name": "safeguarding", "about": "training", "late_by": "30 days", "to": LEAD},
        {"name": "hr", "about": "roster", "to": HR},
    ]
    world.configure(notify={"mail": {"url": mailbox.url}, "digests": digests})


def write_rules(world, site, cycle, renew_every=None, lifeguard="lifeguard", extra=(), recheck=2):
    """Writes the site's assignment rules. The optional arguments are for hand-written damage."""
    slip = {"due_in": "30 days", "renew_every": renew_every} if renew_every else None
    terms, basics = slip or cycle.terms(False), slip or cycle.terms(True)
    everyone = {"name": "everyone", "content": ["con-basics", *extra], **basics}
    guards = {"name": "lifeguards", "when": {"position": lifeguard}, "content": "con-water"} | terms
    if not site.deadlines:
        del everyone["due_in"], guards["due_in"]
    world.configure(
        assignments=[everyone, guards],
        learning_paths=None,
        policy={"recheck": recheck},
        equivalents=[["con-basics", IN_SPANISH]] if cycle.kind == "equivalent" else None,
    )
