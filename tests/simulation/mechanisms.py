"""Each mechanism, how to switch it off, and the damage that then breaks a promise."""

from collections.abc import Callable
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from unittest import mock

from sync.model.problems.holds.held import Consequences
from tests.simulation import damage
from tests.simulation.supervisors import two_late_people_lose_their_supervisors

OUTCOMES = "sync.outcomes"


@dataclass(frozen=True)
class Mechanism:
    target: str
    stand_in: object
    damage: Callable
    seed: int = 0
    """The seed of the simulation. Its remainder by 3 picks the style of the export."""
    cycle_days: int = 365
    size: int = 24
    """How many people there are. With few enough, no guard stands in for the mechanism."""
    supervisors: str = ""
    """What a cell has of the supervisor, as in `Site`."""
    backup: tuple = ()
    """The target and stand-in of a second mechanism that would make up for this one."""

    @contextmanager
    def switched_off(self):
        backup = mock.patch(*self.backup) if self.backup else nullcontext()
        with mock.patch(self.target, self.stand_in), backup:
            yield


def nothing(*arguments, **options):
    return ()


UNUSUAL_LOSS = "sync.planning.turnover._unusual", lambda *_: {}
SIMILAR_VALUE = "sync.planning.snapshot.with_values_in_doubt", nothing
COMPLETION_COUNT = "sync.state.completion_count.CompletionCount.note_any_loss", nothing

MECHANISMS = {
    "leaver_open": Mechanism(
        f"{OUTCOMES}.access.leavers_kept_open", nothing, damage.a_vacant_row, 2
    ),
    "doubtful_dates": Mechanism(
        f"{OUTCOMES}.dates.doubtful_dates", nothing, damage.a_hire_is_cancelled
    ),
    "location_emptied": Mechanism(
        f"{OUTCOMES}.exports.emptied_locations",
        nothing,
        damage.a_site_is_missing,
        backup=UNUSUAL_LOSS,
    ),
    "many_absences": Mechanism(
        f"{OUTCOMES}.exports.many_absences",
        nothing,
        damage.people_go_missing_one_by_one,
        backup=UNUSUAL_LOSS,
    ),
    "suspension_overridden": Mechanism(
        f"{OUTCOMES}.access.suspensions_overridden",
        nothing,
        damage.a_suspension_and_a_night_of_leave,
        3,
    ),
    "quiet_receiver": Mechanism(
        f"{OUTCOMES}.training.quiet_receiver", nothing, damage.the_receiver_is_down
    ),
    "late_people": Mechanism(
        f"{OUTCOMES}.lateness.late_people", nothing, damage.one_days_events_are_lost
    ),
    "what_is_at_stake": Mechanism(
        f"{OUTCOMES}.holds._consequences",
        lambda *_: Consequences(),
        damage.a_held_person_becomes_a_lifeguard,
    ),
    "max_resets": Mechanism(
        "sync.planning.finish_plan.reset_early", nothing, damage.days_for_months
    ),
    "emptied_column": Mechanism(
        "sync.planning.finish_plan.emptied_columns", lambda *_: {}, damage.a_column_is_blank, 1
    ),
    "clock_check": Mechanism(
        "sync.targets.connection.Connection._compare_clocks", nothing, damage.a_wrong_clock
    ),
    "stored_requirements": Mechanism(
        "sync.training.assignments.Rule.may_match",
        lambda *_: False,
        damage.some_positions_are_blank,
    ),
    "doubted_rules": Mechanism(
        "sync.planning.baselines.doubted_rules",
        lambda *_: {},
        damage.a_misspelt_rule,
        size=6,
        backup=SIMILAR_VALUE,
    ),
    "tie_to_content": Mechanism(
        "sync.state.completions.Completions.learn_skus", nothing, damage.a_course_gets_a_new_sku
    ),
    "tie_to_person": Mechanism(
        "sync.training.ties._may_still_be_tied", lambda *_: True, damage.an_address_is_recycled
    ),
    "forgetting_content": Mechanism(
        "sync.job.steps.inputs._offered", lambda _: None, damage.a_course_leaves_the_catalog
    ),
    "proof_to_reopen": Mechanism(
        "sync.same_person.owns_account_with_their_id",
        lambda person, account: True,
        damage.an_id_goes_to_a_relative,
    ),
    "remembered_suspension": Mechanism(
        "sync.planning.findings._edited", nothing, damage.a_suspension_and_a_night_of_leave
    ),
    "missed_runs": Mechanism(
        "sync.job.steps.missed_runs._missed",
        nothing,
        damage.an_old_backup_is_restored,
        0,
        45,
        backup=COMPLETION_COUNT,
    ),
    "footer_total": Mechanism(
        "sync.tables.body.require_counted_rows", nothing, damage.rows_lost_above_a_footer
    ),
    "address_check": Mechanism(
        "sync.digests.address_book.AddressBook._hindrance_of_address",
        lambda *_: None,
        two_late_people_lose_their_supervisors,
        supervisors="email",
    ),
    "supervisor_at_work": Mechanism(
        "sync.digests.address_book.AddressBook._hindrance",
        lambda *_: None,
        two_late_people_lose_their_supervisors,
        supervisors="id",
    ),
    "fall_to_the_administrator": Mechanism(
        "sync.model.open_items.OpenItem.is_delegated",
        property(lambda item: item.route is not None),
        two_late_people_lose_their_supervisors,
        supervisors="email",
    ),
}
