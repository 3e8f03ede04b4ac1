"""Holds the truth about one human: their job, their dates and what they have completed."""

from dataclasses import dataclass, field
from datetime import date, timedelta

LEAD = timedelta(14)
NEVER = 100_000
"""The `days_to_train` of someone who never trains."""


@dataclass(eq=False)
class Human:
    id: str
    first: str
    last: str
    position: str
    location: str
    start: date
    rehired: date | None = None
    end: date | None = None
    seasonal: bool = False
    on_leave: bool = False
    suspended: bool = False
    gone_for_good: bool = False
    email: str = ""
    completed: dict = field(default_factory=dict)
    """The day on which this human last completed each course, by content id."""
    days_to_train: int = 0
    """How long a slow learner puts a course off. Everyone else has 0."""
    takes_at_once: str = ""
    """The content id of a course that even this slow learner doesn't put off."""
    second_position: str = ""
    administrator: bool = False
    left_the_staff: date | None = None
    """The last day on the staff of someone who has stayed on as a volunteer."""
    former_first: str = ""
    """The first name that this human had before they came back under a nickname."""

    def __post_init__(self):
        self.email = self.email or f"{self.first}.{self.last}@example.org".lower()

    @property
    def name(self):
        return f"{self.first} {self.last}"

    @property
    def required(self):
        if "Lifeguard" in (self.position, self.second_position):
            return {"con-basics", "con-water"}
        return {"con-basics"}

    def has_id(self, id):
        """Whether this is the human's id on the staff roster or on the volunteers'."""
        return id in (self.id, f"V{self.id}")

    def has_left(self, today):
        return bool(self.end and self.end < today)

    def is_working(self, today):
        """Whether the human is at work, or starts so soon that they should have an account."""
        started = (self.rehired or self.start) - today <= LEAD
        return started and not (self.has_left(today) or self.on_leave)

    def is_at_work(self, today):
        return self.is_working(today) and (self.rehired or self.start) <= today
