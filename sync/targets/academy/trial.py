"""Trying each assumption on one throwaway account."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from sync.errors import InputError, PlatformError
from sync.model import Account, Assumption, Catalog, Content, ContentKind, Finding, Profile
from sync.runtime import Runtime
from sync.targets.academy import assumptions as assumed
from sync.targets.academy.client import USERS, Client, ids_in
from sync.targets.academy.wire import Notice, User, content_body, user_body
from sync.targets.connection import Answer, segment
from sync.targets.json_shapes import Json, parsed
from sync.targets.protocol import TransientError
from sync.text import fold, id_key, quoted

MARK = "roster-sync-verify"
"""The throwaway account's external id."""
ATTEMPTS = 4


class Trial:
    """No two of its writes are alike unless it means them to be, since a repeat is ignored."""

    def __init__(
        self, client: Client, catalog: Catalog, email: str, window: float, runtime: Runtime
    ) -> None:
        self._client, self._catalog, self._runtime = client, catalog, runtime
        self._window = window * 1.04
        self._id, self._is_new = "", False
        location = tuple(catalog.locations)[:1]
        self._profile = Profile("Verify", "Throwaway", email, MARK, location, "Learner")
        self.may_have_written = False
        self.opened: set[str] = set()
        """The accounts that it has made or reused."""

    def findings(self, content: Sequence[Content]) -> Iterator[Finding]:
        """`content` is the catalog's, with what the config assigns first."""
        yield from self._open_the_account()
        if self._id:
            yield assumed.JSON.found(not self._client.uses_forms, "a form was needed")
            yield assumed.REFRESH.found(bool(self._client.login.refresh()), "it gave no tokens")
            yield from self._duplicate_email()
            yield from self._values()
            yield from self._records()
            yield from self._content(content)
            yield from self._repeats_and_statuses()

    def close_all(self, ids: set[str]) -> bool:
        """Says whether they are closed now. Without any, a create may have gone unanswered."""
        found = None if ids else self._client.find(self._profile.email)
        if isinstance(found, Account) and _is_marked(found):
            ids = {found.id}
        return not [id for id in ids if not self._close(id)]

    def _close(self, id: str) -> bool:
        for pause in 0, self._window, 4 * max(self._window, 10):
            if not (account := self._client.read(id)) or not account.active:
                return True
            self._runtime.sleep(pause)
            self._ask("PUT", f"{USERS}/{segment(id)}/deactivate")
        return not ((account := self._client.read(id)) and account.active)

    def _open_the_account(self) -> Iterator[Finding]:
        email = self._profile.email
        answer = self._ask("GET", f"{USERS}/{segment(email)}/exists")
        account = _account(answer)
        if not account and answer.status != 200:
            known = answer.status == 404 and parsed(Notice, answer.body) is not None
            yield assumed.UNKNOWN_EMAIL.found(known, self._words(answer))
            if not known:
                return
            answer = self._create()
            self._is_new = (account := _account(answer)) is not None
            account = account or next(filter(None, map(self._client.read, ids_in(answer))), None)
            if not account:
                raise PlatformError(f"verify: the account could not be made: {self._words(answer)}")
        if not account or not (self._is_new or _is_marked(account)):
            raise InputError(
                f"verify: {email} has an account that `verify` did not make. Give another address."
            )
        self._id = account.id
        self.opened.add(account.id)
        if not self._is_new:
            self._put(self._body())

    def _create(self) -> Answer:
        return self._ask("POST", USERS, self._body())

    def _duplicate_email(self) -> Iterator[Finding]:
        answer = self._create()
        twin = _account(answer)
        self.opened.update([twin.id] if twin else [])
        yield assumed.DUPLICATE_EMAIL.found(answer.status == 400, self._words(answer))
        if answer.status == 400:
            named = id_key(self._id) in map(id_key, ids_in(answer))
            yield assumed.NAMES_THE_HOLDER.found(named, self._words(answer))

    def _values(self) -> Iterator[Finding]:
        for assumption, values in (
            (assumed.FREE_TEXT, {"position": "zz trial", "program_type": "zz trial"}),
            (
                assumed.CAPITALS,
                {"last_name": "McTest", "position": "Camp IT", "program_type": "YMCA"},
            ),
            (assumed.ACCENTS, {"first_name": "Zoë", "last_name": "Nguyễn", "position": "café"}),
            (assumed.APOSTROPHES, {"last_name": "O'Neil", "position": "kids' club"}),
            (assumed.LONG_VALUES, {"last_name": "Long" + "g" * 96, "position": "x" * 300}),
            (assumed.EMPTY_VALUES, {"position": "", "program_type": ""}),
        ):
            yield self._comes_back(assumption, values)
        back = self._read()
        sent, kept = self._profile.locations, back.profile.locations
        gave = f"it gave {back.id} at {', '.join(kept)}"
        yield assumed.LOCATIONS.found(same := {*map(id_key, kept)} == {*map(id_key, sent)}, gave)
        if same:
            yield assumed.IDS.found((back.id, kept) == (self._id, sent), gave)

    def _comes_back(self, assumption: Assumption, values: dict[str, str]) -> Finding:
        answer = self._put(self._body(**values))
        if answer.status >= 300:
            return assumption.found(False, self._words(answer))
        back = self._read().profile
        kept = {name: str(back.value(name)) for name in values}
        changes = [
            f"{name} was cut to {len(kept[name])} characters"
            if len(sent) > 50 and sent.startswith(kept[name])
            else f"{name} {quoted(sent[:50])} came back as {quoted(kept[name][:50])}"
            for name, sent in values.items()
            if kept[name] != sent
        ]
        return assumption.found(not changes, "; ".join(changes))

    def _records(self) -> Iterator[Finding]:
        body = self._body()
        body["context"]["locations"] = []
        yield assumed.NEEDS_A_LOCATION.found(self._put(body).status >= 400, "none was accepted")
        self._put(self._body(position="kept"))
        body = self._body()
        del body["attributes"]
        merged = self._put(body).status < 300 and fold(self._read().profile.position) == "kept"
        yield assumed.PUT_REPLACES.found(not merged, "what was left out was kept")

    def _content(self, content: Sequence[Content]) -> Iterator[Finding]:
        """One course is only ever enrolled in, so that a second `verify` tries enrolling twice."""
        courses = [each for each in content if each.kind is ContentKind.COURSE] or list(content)
        paths = [each for each in content if each.kind is ContentKind.PATH][:1]
        if not courses:
            return
        kept, spare = courses[0], courses[-1]
        for action, assumption in assumed.CONTENT_CALLS.items():
            if action == "enrollContent" or spare != kept or self._is_new:
                answer = self._change_content(action, [spare])
                yield assumption.found(200 <= answer.status < 300, self._words(answer))
        self._runtime.sleep(self._window * (spare == kept and not paths))
        self._change_content("enrollContent", list(dict.fromkeys([kept, *paths])))
        who = self._profile.email
        yield assumed.KEEPS_PROGRESS.to_look_at(
            f"In the portal, reactivate {who}, sign in as that user and do part of {kept}. Run "
            "`verify` again with this address. Then see that the progress is still there."
        )
        yield assumed.OUTLASTS_DEACTIVATION.to_look_at(
            f"In the portal, reactivate {who}, and see that it has {kept}. Deactivate it again."
        )
        for path in paths:
            yield assumed.PATH_ENROLS_COURSES.to_look_at(
                f"In the portal, see that {who} has the courses of {path}."
            )

    def _repeats_and_statuses(self) -> Iterator[Finding]:
        first = self._body(position="first")
        self._put(first)
        self._put(self._body(position="second"))
        answer = self._put(first)
        ignored, stale = fold(self._read().profile.position) != "first", _account(answer)
        shows = f"a user whose position is {quoted(stale.profile.position)}" if stale else "no user"
        how = f"it answered HTTP {answer.status} with {shows}"
        yield replace(assumed.IGNORES_A_REPEAT.found(ignored, ""), observed=how)

        closed = self._close(self._id)
        window_closes = self._runtime.clock.now() + self._window
        yield assumed.DEACTIVATES.found(closed, "it is still active")
        if closed:
            answer = self._ask("GET", f"{USERS}/{segment(self._profile.email)}/exists")
            yield assumed.FINDS_INACTIVE.found(bool(_account(answer)), self._words(answer))
            answer = self._put(self._body(position="third"))
            reopened = self._read().active
            yield assumed.REACTIVATES.found(reopened, f"HTTP {answer.status}, and still inactive")
        self._runtime.sleep_until(window_closes)
        self._put(first)
        carried_out = fold(self._read().profile.position) == "first"
        yield assumed.WINDOW_ENDS.found(carried_out, "it was still ignored")

    def _body(self, **values: str) -> Json:
        unique = {"first_name": f"Verify{''.join(secrets.choice('abcdefgh') for _ in range(8))}"}
        usual = {"position": "director (camp)", "program_type": "aquatics"}
        # Whichever name is not being tried makes the body unlike any before it.
        if "first_name" in values:
            usual["program_type"] = secrets.token_hex(4)
        profile = self._profile.having(unique | usual | values)
        return user_body(Account("", True, profile), (), self._catalog.client, {})

    def _put(self, body: Json) -> Answer:
        return self._ask("PUT", f"{USERS}/{segment(self._id)}", body)

    def _change_content(self, action: str, content: Sequence[Content]) -> Answer:
        return self._ask("PUT", f"{USERS}/{segment(self._id)}/{action}", content_body(content))

    def _read(self) -> Account:
        if account := self._client.read(self._id):
            return account
        raise PlatformError("verify: the account that was just made can't be found by its id.")

    def _ask(self, method: str, path: str, body: Json | None = None) -> Answer:
        """One that is turned away or lost is sent again: a write, once its window has closed."""
        self.may_have_written |= method != "GET"
        for _ in range(ATTEMPTS - 1):
            with suppress(TransientError):
                return self._client.request(method, path, body)
            self._runtime.sleep(1 if method == "GET" else self._window)
        return self._client.request(method, path, body)

    def _words(self, answer: Answer) -> str:
        notice = parsed(Notice, answer.body)
        words = (
            self._client.connection.redacted(notice.technical or notice.message) if notice else ""
        )
        return f"it answered HTTP {answer.status}" + (f": {words}" if words else "")


def _account(answer: Answer) -> Account | None:
    user = parsed(User, answer.body) if answer.status < 300 else None
    return user.account() if user else None


def _is_marked(account: Account) -> bool:
    return fold(account.profile.external_id) == fold(MARK)
