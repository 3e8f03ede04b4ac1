"""The work of `events` and its subcommands, which receive, import and test completions."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from sync.completions.import_file import History, read_history
from sync.completions.keeper import EventKeeper
from sync.completions.receiver import Receiver
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.import_preview import Preview, preview_of
from sync.job.steps.deciding import operator
from sync.job.steps.holders import decisions_by_id
from sync.job.steps.inputs import catalog_of, load_snapshot, platform_of, read_inputs, require_keys
from sync.job.steps.missed_runs import recover_missed_runs, resets_have_to_wait
from sync.job.steps.stored_training import stored_training
from sync.model import DAY, Completion, Person, Stored, Tie, UnreadableEvent, Who
from sync.model.problems.concerns.training import CompletionsUnmatched
from sync.outcomes.training import unmatched_completions
from sync.planning.baselines import Baselines
from sync.planning.merge_rows import people_of
from sync.planning.people import Scope
from sync.planning.rules import Rules
from sync.roster import read_roster
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.system.http_server import serving
from sync.targets.protocol import ListsCompletions, RequestError, SendsTestEvents, connect
from sync.text import quoted
from sync.training.allowances import exempt_content
from sync.training.catalog import find_content
from sync.training.renewal import term_of
from sync.training.ties import tie_to_roster

TEST_EVENT_SECONDS = 5
"""How long `events test` waits for its event to arrive."""


@dataclass(frozen=True)
class Loaded:
    """The result of importing completions."""

    given: int
    """How many completions the file or the platform gave."""
    new: int
    """How many of the given completions the state did not have yet."""
    unattributed: int
    """How many completions in the whole state could not be matched to a person."""
    history: History
    """The completions as they were read, with counts of the rows that were skipped."""
    unmatched: tuple[CompletionsUnmatched, ...]
    """The given completions that could not be matched to a person, by their email or id."""
    now_due: tuple[Who, ...] = ()
    """The people whose completions have run out, and whom the import makes due for a reset."""
    resets_wait: bool = False
    """Whether runs reset nobody for now, because completions may still be missing."""
    preview: Preview | None = None
    """What the import would change, if it was a dry run."""


@contextmanager
def receiving(
    config: Config, runtime: Runtime, host: str | None, port: int | None
) -> Iterator[str]:
    """Runs the receiver of completion events until the block ends, and yields its URL.

    `host` and `port` override the config. It takes no lock, so it works while a sync runs.
    """
    events = config.events
    username = events.username.get_secret_value()
    password = events.password.get_secret_value()
    if not (username and password):
        if unset_variables := config.unset_in("events"):
            raise InputError(*unset_variables)
        raise InputError(
            f"{config.path}: events needs a username and a password. Agree them with Praesidium."
        )
    if port is None:
        port = events.port
    keeper = EventKeeper(config.state, config.timezone)
    keeper.prepare_state()
    receiver = Receiver(keeper, username, password, runtime.wall_clock)
    with serving(receiver.app, host or events.host, port) as url:
        yield url


def import_completions(
    config: Config,
    path: Path | None,
    dates: str | None,
    runtime: Runtime,
    columns: Sequence[str] = (),
    *,
    statuses: Sequence[str] = (),
    skip_unknown: bool = False,
    everything: bool = False,
    dry_run: bool = False,
) -> Loaded:
    """Stores the course completions in the file at `path` or, without a path, on the platform.

    `dates` is "month-first" or "day-first", if the file doesn't show which. `columns` has
    FIELD=HEADER texts that say which column holds what, and `statuses` has WORD=yes or WORD=no
    texts that say which statuses mean completed. `skip_unknown` skips rows whose course is not in
    the catalog. `everything` asks the platform for all its completions, and not only for those
    since the last import. With `dry_run`, nothing is stored, and the result has a preview.
    """
    now = runtime.now(config.timezone)
    catalog = None
    platform = None
    if path:
        catalog = catalog_of(config, runtime)
        with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
            accounts = {id: link.account.profile for id, link in state.links.all().items()}
        history = read_history(
            path,
            catalog,
            accounts,
            dates,
            now.date(),
            columns,
            status_flags=statuses,
            skip_unknown=skip_unknown,
            zone=config.timezone,
        )
    else:
        history = History(completions=_fetch_completions(config, runtime, everything))
        platform = platform_of(config, None)
    completions = history.completions
    with open_state(config.state, platform, dry_run=dry_run, zone=config.timezone) as state:
        state.completions.learn_skus(catalog.content if catalog else ())
        recover_missed_runs(config, state, platform or platform_of(config, catalog))
        if dry_run:
            return _try_loading(config, runtime, state, history, live=path is None)
        due_before = _due_for_reset(state, now.date())
        waited = resets_have_to_wait(config, state, now)
        last_before = state.completions.last_number()
        new = state.completion_count.add(completions, now.timestamp(), live=path is None)
        if path:
            state.provenance.note_import(last_before, path.name, operator())
        else:
            state.completions.note_fetch(now.timestamp())
        _tie_to_roster(config, state, now)
        loaded = _loaded(state, history, new)
        resets_wait = resets_have_to_wait(config, state, now)
        now_due = _due_for_reset(state, now.date())
        if resets_wait or not waited:
            now_due -= due_before
        return replace(loaded, now_due=tuple(now_due), resets_wait=resets_wait)


def _try_loading(
    config: Config, runtime: Runtime, state: State, history: History, *, live: bool
) -> Loaded:
    """Adds completions to a state that was opened for a dry run, and returns what that changes.

    `live` says that they came from the platform, and not from a file.
    """
    inputs = read_inputs(config, runtime)
    before = load_snapshot(state, inputs, Scope(), "report")
    new = state.completion_count.add(history.completions, inputs.read_at.timestamp(), live=live)
    ties = _tie_to_roster(config, state, inputs.read_at)
    after = load_snapshot(state, inputs, Scope(), "report")
    return replace(
        _loaded(state, history, new),
        preview=preview_of(before, after, ties),
        resets_wait=not after.evidence.allows_resets,
    )


def _tie_to_roster(config: Config, state: State, now: datetime) -> tuple[Tie, ...]:
    """Gives completions that have no owner to people on the roster, and returns the matches."""
    untied = state.completions.untied()
    if not untied:
        return ()
    ties, _ = tie_to_roster(untied, _people_on_roster(config, now), now.timestamp())
    state.completions.tie(ties)
    return ties


def _loaded(state: State, history: History, new: int) -> Loaded:
    """Returns the figures of an import of `history`, of which `new` completions were new."""

    def key(completion: Completion) -> tuple[str, str, float]:
        return completion.account, completion.external_id, completion.at

    untied = state.completions.untied()
    given = {key(completion) for completion in history.completions}
    unmatched = unmatched_completions(each for each in untied if key(each.completion) in given)
    return Loaded(
        given=len(history.completions),
        new=new,
        unattributed=len(untied),
        history=history,
        unmatched=tuple(unmatched),
    )


def _due_for_reset(state: State, today: date) -> set[Who]:
    """Returns the people whose completions have run out under the last run's rules.

    Someone who is exempt, or whose progress has been reset since that completion, is left out.
    """
    renewing = {
        id: baseline.required
        for id, baseline in state.baselines.people().items()
        if baseline.working and any(item.cycles for item in baseline.required)
    }
    if not renewing:
        return set()
    training = stored_training(state, (item for each in renewing.values() for item in each))
    standing = [each for each in state.decisions.all(today) if not each.cancelled]
    decisions = decisions_by_id(state, standing)
    due = set()
    for id, link in state.links.all().items():
        account = link.account
        exempt = exempt_content(decisions.get(id, ()), today)
        for item in renewing.get(id, ()):
            term = term_of(item.content, item.cycles, account.id, training)
            if term is None or term.opens > today or term.cycle.refreshers:
                continue
            if item.content not in exempt and not training.reset(account.id, item.content):
                due.add(Who(id=id, name=account.profile.name))
    return due


def _people_on_roster(config: Config, now: datetime) -> list[Person]:
    """Returns the people on the roster who have an HR id.

    If the roster can't be read just now, the list is empty, and it is left to the next run to
    match the completions to people.
    """
    rules = Rules(abilities=config.target.abilities, policy=config.policy, guards=config.guards)
    try:
        roster = read_roster(config, None, now)
    except InputError:
        return []
    by_id, _ = people_of(roster, Baselines(roster, rules, Stored(), now))
    return list(by_id.values())


def _fetch_completions(config: Config, runtime: Runtime, everything: bool) -> list[Completion]:
    """Returns the platform's completions since the last fetch, or all of them with `everything`."""
    with closing(connect(config, config.target.client_key, runtime)) as target:
        if not isinstance(target, ListsCompletions):
            raise InputError(f"{config.target.type} can't be asked for completions. Give a FILE.")
        require_keys(config)
        with open_state(
            config.state, platform_of(config, None), dry_run=True, zone=config.timezone
        ) as state:
            last = state.completions.last_fetch(runtime.wall_clock.now())
        if everything or not last:
            return target.completions(None)
        # This machine's clock and the platform's may be up to a day apart.
        return target.completions(last - DAY)


def unreadable_events(config: Config) -> tuple[UnreadableEvent, ...]:
    """Returns the stored webhook events from the platform that could not be parsed."""
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        return state.unreadable_events.all()


def send_test_event(config: Config, who: str, word: str, url: str | None, runtime: Runtime) -> bool:
    """Has the platform post a test completion to our webhook, and returns whether it arrived.

    It waits a few seconds for the completion to show in the state. `who` is the person's HR id or
    email, and `word` is the course's SKU, name or id. With `url`, the platform posts this event and
    all later events there.
    """
    catalog = catalog_of(config, runtime)
    content = find_content(catalog, word)
    require_keys(config)
    platform = platform_of(config, catalog)
    with (
        open_state(config.state, platform, dry_run=True, zone=config.timezone) as state,
        closing(connect(config, platform.client, runtime)) as target,
    ):
        if not isinstance(target, SendsTestEvents):
            raise InputError(
                f"{config.path}: {config.target.type} posts no events. This is for Academy."
            )
        link = state.links.of(who) or state.links.with_email(who)
        if link is None:
            raise InputError(
                f"No account is linked to {quoted(who)}. Name someone who already has an account."
            )
        event = Completion(
            account=link.account.id,
            external_id="",
            email="",
            content=content.sku,
            at=int(runtime.clock.now()),
        )
        try:
            target.send_test_event(link.account, event, url)
        except RequestError as error:
            raise PlatformError(
                f"{config.target.url}: the test event failed: {error} "
                "Only Praesidium's test environment has this endpoint."
            ) from None
    deadline = runtime.clock.now() + TEST_EVENT_SECONDS
    while not _has_arrived(event, config) and runtime.clock.now() < deadline:
        runtime.sleep(0.1)
    return _has_arrived(event, config)


def _has_arrived(completion: Completion, config: Config) -> bool:
    """Whether the completion is in the state, or waits beside it."""
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        return state.completions.has(completion)
