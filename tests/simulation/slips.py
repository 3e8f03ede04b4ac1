"""Makes the slips of the hand that change one value, in a config or in a cell."""

import re
from datetime import date, timedelta

UNITS = ("days", "weeks", "months", "years")


def mistyped(random, text):
    """Returns the text with one character left out, doubled, or exchanged with the next one."""
    at = random.randrange(max(1, len(text) - 1))
    before, here, following, after = (
        text[:at],
        text[at : at + 1],
        text[at + 1 : at + 2],
        text[at + 2 :],
    )
    return before + random.choice((following, here * 2 + following, following + here)) + after


def in_another_unit(random, text):
    """Returns a length of time with another unit, or any other text as it is."""
    return re.sub("|".join(UNITS), random.choice(UNITS), text)


def with_another_number(random, text):
    """Returns the text with its first number made much larger or smaller."""

    def another(match):
        number = int(match[0])
        return str(random.choice((number * 10, number // 10, number + 30)))

    return re.sub(r"\d+", another, text, count=1)


def wrong_date(random, text, today):
    """Returns a wrong date for a cell that has the ISO date `text`, or that is blank."""
    day = date.fromisoformat(text) if text else today
    shifted = day + timedelta(random.choice((-365, -31, -2, 31, 365)))
    return random.choice((f"{day:%Y-%d-%m}", f"{day:%d/%m/%Y}", str(shifted), str(shifted)))
