"""Keeping track of when each person has worked, so that their days add up across short spells."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from sync.model import Link, PersonBaseline, Row, Spell, Standing
from sync.planning.standing import expected_from, has_ended

MOST_DAYS_UNTRAINED = 30
"""Working for more days than this without required content is a concern, whatever the rules say."""
START_LAG_DAYS = 31
"""For this many days after a spell began, a later start date means that the start was put off."""


def days_worked(spells: Sequence[Spell], since: date, today: date) -> int:
    """Returns how many days a person has worked from the day `since` up to yesterday."""
    return sum(spell.days_between(since, today) for spell in spells)


def spells_by_rows(
    before: PersonBaseline,
    standing: Standing,
    rows: Sequence[Row],
    jobs: Sequence[Row],
    today: date,
    lead_days: int,
) -> tuple[Spell, ...]:
    """Returns the spells of work of someone who has `rows` on tonight's roster.

    `before` is what the last run stored about them, and `jobs` are those of the rows that decide
    whether they are active. An account opens `lead_days` before a start.
    """
    spells = before.spells
    if spells and standing is Standing.ACTIVE and _goes_on_as_it_was(spells[-1], jobs[0], today):
        return spells
    if spells and any(row.identity_problems for row in rows):
        return spells  # A row that can't be read doesn't show whether the person is at work.
    start = None if standing is Standing.INACTIVE else expected_from(jobs)
    if start:
        return _spells_at_work(spells, start, today, lead_days, has_training=bool(before.required))
    ends = [job.end for job in jobs if job.end and has_ended(job, today)]
    return _spells_ended(spells, max(ends, default=today - timedelta(1)))


def spells_of_absentee(
    before: PersonBaseline, standing: Standing, link: Link | None, today: date
) -> tuple[Spell, ...]:
    """Returns the spells of work of someone who has no row on tonight's roster.

    `before` is what the last run stored about them, and `link` says since when they are absent.
    They are taken to be at work until their absence makes them a leaver.
    """
    if standing is not Standing.INACTIVE:
        return before.spells
    absent_from = (link.absence_began(today) if link else None) or today
    return _spells_ended(before.spells, absent_from - timedelta(1))


def _goes_on_as_it_was(spell: Spell, job: Row, today: date) -> bool:
    """Whether a spell is under way, and an active job's start date gives no cause to move it."""
    if spell.last_day or spell.postponed:
        return False
    return (job.start or spell.first_day) <= spell.first_day <= today


def _spells_at_work(
    spells: tuple[Spell, ...], start: date, today: date, lead_days: int, *, has_training: bool
) -> tuple[Spell, ...]:
    """Returns a person's spells of work, given that the roster has them working from `start`.

    `spells` are those that the last run stored. An account opens `lead_days` before a start.
    `has_training` says that the person was already required to take something at the last run.
    """
    current = spells[-1] if spells and spells[-1].last_day is None else None
    if current is None:
        return (*_worth_keeping(spells, today), _new_spell(start, today, lead_days))
    if (today - current.first_day).days > START_LAG_DAYS:
        if start <= today:
            return spells
        # The roster has gone straight from one season's row to the next one's.
        return (*_spells_ended(spells, today - timedelta(1)), _new_spell(start, today, lead_days))
    if current.first_day > today and not has_training:
        return (*spells[:-1], Spell(first_day=max(start, today)))  # There is no deadline to move.
    planned = current.planned_first_day
    first_day = max(start, min(planned, today))
    if first_day == current.first_day:
        return spells
    moved = Spell(first_day=first_day, postponed=max(0, (first_day - planned).days))
    return (*spells[:-1], moved)


def _spells_ended(spells: tuple[Spell, ...], last_day: date) -> tuple[Spell, ...]:
    """Returns a person's spells of work with the current one, if there is one, ended that day."""
    if not spells or spells[-1].last_day:
        return spells
    return (*spells[:-1], replace(spells[-1], last_day=last_day))


def _new_spell(start: date, today: date, lead_days: int) -> Spell:
    """Returns the spell of someone who is first seen today to be working from `start`.

    A rehire's old requirements count from today, although their account may not open for months.
    That wait is treated as a postponement, so that it takes nothing off their time to train.
    """
    first_day = max(start, today)
    return Spell(first_day=first_day, postponed=max(0, (first_day - today).days - lead_days))


def _worth_keeping(spells: tuple[Spell, ...], today: date) -> tuple[Spell, ...]:
    """Returns as many of the latest spells as it takes to show over a month of work."""
    kept = spells
    while days_worked(kept[1:], date.min, today) > MOST_DAYS_UNTRAINED:
        kept = kept[1:]
    return kept
