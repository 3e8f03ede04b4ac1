"""A small organisation with supervisors, whose digests go to a real mail server on loopback."""

from collections import defaultdict

from tests.world import DAY, person

ADMIN, HR, LEAD = "admin@example.org", "hr@example.org", "lead@example.org"
SUE, SAM = "sue.north@example.org", "sam.south@example.org"
SUPERVISORS = {"name": "supervisors", "about": "training", "to": "{Boss}"}
SAFEGUARDING = {"name": "safeguarding", "about": "training", "late_by": "30 days", "to": LEAD}
RECORDS = {"name": "hr", "about": "roster", "to": HR}

BOSSES = (person(91, "Sue North", Boss=""), person(92, "Sam South", Boss=""))
ANN = person(1, "Ann Lee", Boss=SUE, position="Lifeguard")
BO = person(2, "Bo Park", Boss=SAM)


class Office:
    """Runs the job night after night. Everyone has ten days to train, and the bosses have."""

    def __init__(self, world, mailbox):
        self.world, self.mailbox = world, mailbox
        world.one_rule(due_in="10 days")
        notify = {"urls": [mailbox.url_to(ADMIN)], "mail": {"url": mailbox.url}}
        world.configure(notify=notify | {"digests": [SUPERVISORS, RECORDS]})

    def digests(self, *digests, **mail):
        self.world.configure(notify={"digests": list(digests), "mail": mail})

    def open(self, *rows):
        """Runs the first night, with the bosses and these rows, and throws its mail away."""
        self.world.run(*BOSSES, *rows)
        self.world.load_history(*((boss["id"], "BASICS", 1) for boss in BOSSES))
        self.mailbox.take()

    def night(self, days=1, *rows, bosses=BOSSES):
        """Runs `run -q` some days later, and returns the text of each mail by its recipient.

        Any rows become the roster, along with the bosses. The command's result is in `result`.
        """
        self.world.clock.advance(days * DAY)
        if rows:
            self.world.roster(*bosses, *rows)
        self.result = self.world.cli("run", "-q")
        self.mails = self.mailbox.take()
        texts = defaultdict(str)
        for mail in self.mails:
            [recipient] = mail.to
            texts[recipient] += mail.text
        return dict(texts)

    @property
    def is_quiet(self):
        """Whether the last run exited 0 and printed nothing, and `status` exits 0."""
        run = self.result
        return (run.exit_code, run.output, self.world.cli("status").exit_code) == (0, "", 0)
