"""Testing each of our assumptions about Academy on one throwaway account."""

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
"""The external id that marks an account as a throwaway made by `verify`."""
ATTEMPTS = 4


class Trial:
    """Tests our assumptions about Academy by making, editing and closing a throwaway account.

    Academy ignores a repeated write, so no two writes are alike unless a repeat is being tested.
    """

    def __init__(
        self, client: Client, catalog: Catalog, email: str, wait: float, runtime: Runtime
    ) -> None:
        """Prepares to test Academy's API on a throwaway account with the address `email`.

        `wait` is how many seconds to wait before a write is repeated, so that it is not ignored.
        """
        self._client = client
        self._catalog = catalog
        self._runtime = runtime
        self._wait = wait
        self._id = ""
        """The throwaway account's id. It is blank until the account has been found or made."""
        self._is_new = False
        """Whether this trial made the account, and did not reuse an earlier trial's."""
        self._profile = Profile(
            first_name="Verify",
            last_name="Throwaway",
            email=email,
            external_id=MARK,
            locations=tuple(catalog.locations)[:1],
            role="Learner",
        )
        self.may_have_written = False
        """Whether any write has been attempted, so that an account may need closing."""
        self.opened: set[str] = set()
        """The ids of the accounts that the trial has made or reused."""

    def findings(self, content: Sequence[Content]) -> Iterator[Finding]:
        """Runs the trial, and yields a finding for each assumption that could be tried.

        `content` is the catalog's content, beginning with the content that the config assigns.
        """
        yield from self._open_the_account()
        if self._id:
            yield assumed.JSON.found(not self._client.uses_forms, "a form was needed")
            yield assumed.REFRESH.found(bool(self._client.login.refresh()), "it gave no tokens")
            yield from self._try_a_duplicate_email()
            yield from self._try_text_values()
            yield from self._try_ids_and_locations()
            yield from self._try_incomplete_records()
            yield from self._try_content(content)
            yield from self._try_repeats_and_statuses()

    def close_all(self, ids: set[str]) -> bool:
        """Deactivates the accounts with these ids, and returns whether all of them are closed.

        Given no ids, it looks for the throwaway account by email, since a create may have been
        carried out without being answered.
        """
        if not ids:
            found = self._client.find(self._profile.email)
            if isinstance(found, Account) and _is_throwaway(found):
                ids = {found.id}
        still_open = [id for id in ids if not self._close(id)]
        return not still_open

    def _close(self, id: str) -> bool:
        """Deactivates the account, in up to three tries, and returns whether it is closed."""
        for pause in (0, self._wait, 4 * max(self._wait, 10)):
            if not self._is_open(id):
                return True
            self._runtime.sleep(pause)
            self._ask("PUT", f"{USERS}/{segment(id)}/deactivate")
        return not self._is_open(id)

    def _is_open(self, id: str) -> bool:
        account = self._client.read(id)
        return account is not None and account.active

    def _open_the_account(self) -> Iterator[Finding]:
        """Makes the throwaway account, or reopens the account that an earlier trial left.

        If no account has the email, it yields a finding on whether Academy says so with the
        expected 404. If Academy doesn't, no account is made.
        """
        email = self._profile.email
        answer = self._ask("GET", f"{USERS}/{segment(email)}/exists")
        account = _account(answer)
        if not account and answer.status != 200:
            known = answer.status == 404 and parsed(Notice, answer.body) is not None
            yield assumed.UNKNOWN_EMAIL.found(known, self._describe(answer))
            if not known:
                return
            account = self._create_or_find()
        if not account or not (self._is_new or _is_throwaway(account)):
            raise InputError(
                f"verify: {email} has an account that `verify` did not make. Give another address."
            )
        self._id = account.id
        self.opened.add(account.id)
        if not self._is_new:
            self._put(self._body())

    def _create_or_find(self) -> Account:
        """Creates the throwaway account and returns it.

        If Academy refuses and names an existing account, that account is returned instead.
        """
        answer = self._create()
        if account := _account(answer):
            self._is_new = True
            return account
        for id in ids_in(answer):
            if account := self._client.read(id):
                return account
        raise PlatformError(f"verify: the account could not be made: {self._describe(answer)}")

    def _create(self) -> Answer:
        return self._ask("POST", USERS, self._body())

    def _try_a_duplicate_email(self) -> Iterator[Finding]:
        """Yields findings on how Academy answers a second create with the same email."""
        answer = self._create()
        if second_account := _account(answer):
            self.opened.add(second_account.id)
        yield assumed.DUPLICATE_EMAIL.found(answer.status == 400, self._describe(answer))
        if answer.status == 400:
            named = any(id_key(id) == id_key(self._id) for id in ids_in(answer))
            yield assumed.NAMES_THE_HOLDER.found(named, self._describe(answer))

    def _try_text_values(self) -> Iterator[Finding]:
        """Yields findings on whether awkward text comes back as it was sent."""
        yield self._round_trip(assumed.FREE_TEXT, position="zz trial", program_type="zz trial")
        yield self._round_trip(
            assumed.CAPITALS, last_name="McTest", position="Camp IT", program_type="YMCA"
        )
        yield self._round_trip(
            assumed.ACCENTS, first_name="Zoë", last_name="Nguyễn", position="café"
        )
        yield self._round_trip(assumed.APOSTROPHES, last_name="O'Neil", position="kids' club")
        yield self._round_trip(assumed.LONG_VALUES, last_name="Long" + "g" * 96, position="x" * 300)
        yield self._round_trip(assumed.EMPTY_VALUES, position="", program_type="")

    def _try_ids_and_locations(self) -> Iterator[Finding]:
        """Yields findings on whether the account's id and locations come back unchanged."""
        account = self._read()
        sent = self._profile.locations
        kept = account.profile.locations
        observed = f"it gave {account.id} at {', '.join(kept)}"
        same_locations = {id_key(id) for id in kept} == {id_key(id) for id in sent}
        yield assumed.LOCATIONS.found(same_locations, observed)
        if same_locations:
            yield assumed.IDS.found(account.id == self._id and kept == sent, observed)

    def _round_trip(self, assumption: Assumption, **values: str) -> Finding:
        """Writes these field values to the throwaway account, and reads them back.

        Returns a finding that confirms the assumption if every value came back unchanged.
        """
        answer = self._put(self._body(**values))
        if answer.status >= 300:
            return assumption.found(holds=False, otherwise=self._describe(answer))
        profile = self._read().profile
        changes = []
        for name, sent in values.items():
            kept = str(profile.value(name))
            if kept == sent:
                continue
            if len(sent) > 50 and sent.startswith(kept):
                changes.append(f"{name} was cut to {len(kept)} characters")
            else:
                changes.append(f"{name} {quoted(sent[:50])} came back as {quoted(kept[:50])}")
        return assumption.found(not changes, "; ".join(changes))

    def _try_incomplete_records(self) -> Iterator[Finding]:
        """Yields findings on what a PUT does without locations, and without attributes."""
        body = self._body()
        body["context"]["locations"] = []
        yield assumed.NEEDS_A_LOCATION.found(self._put(body).status >= 400, "none was accepted")
        self._put(self._body(position="kept"))
        body = self._body()
        del body["attributes"]
        merged = self._put(body).status < 300 and fold(self._read().profile.position) == "kept"
        yield assumed.PUT_REPLACES.found(not merged, "what was left out was kept")

    def _try_content(self, content: Sequence[Content]) -> Iterator[Finding]:
        """Yields findings on enrolling, re-enrolling and removing content.

        The first course ends up enrolled, and a later `verify` never resets or removes it, so
        that a human can see whether enrolling twice keeps progress.
        """
        if not content:
            return
        courses = [item for item in content if item.kind is ContentKind.COURSE]
        if not courses:
            courses = list(content)
        paths = [item for item in content if item.kind is ContentKind.PATH][:1]
        kept = courses[0]
        spare = courses[-1]
        for action, assumption in assumed.CONTENT_CALLS.items():
            if action == "enrollContent" or spare != kept or self._is_new:
                answer = self._change_content(action, [spare])
                yield assumption.found(200 <= answer.status < 300, self._describe(answer))
        repeats_the_first_enrolment = spare == kept and not paths
        self._runtime.sleep(self._wait if repeats_the_first_enrolment else 0)
        self._change_content("enrollContent", list(dict.fromkeys([kept, *paths])))
        yield from self._checks_by_hand(kept, paths)

    def _checks_by_hand(self, kept: Content, paths: Sequence[Content]) -> Iterator[Finding]:
        """Yields instructions for what a human must check on Academy's website.

        The API shows no enrolments, so these can't be tested here. `kept` and `paths` are the
        course and the learning paths that the throwaway account is enrolled in.
        """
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

    def _try_repeats_and_statuses(self) -> Iterator[Finding]:
        """Yields findings on repeated requests, and on closing and reopening the account.

        An identical request should be ignored at first, and be carried out after a wait.
        """
        first = self._body(position="first")
        yield self._try_an_immediate_repeat(first)

        # Closing and reopening are tried while the duplicate window of `first` runs out.
        closed = self._close(self._id)
        window_closes = self._runtime.clock.now() + self._wait
        yield assumed.DEACTIVATES.found(closed, "it is still active")
        if closed:
            yield from self._try_reopening()

        self._runtime.sleep_until(window_closes)
        self._put(first)
        carried_out = fold(self._read().profile.position) == "first"
        yield assumed.WINDOW_ENDS.found(carried_out, "it was still ignored")

    def _try_an_immediate_repeat(self, first: Json) -> Finding:
        """Sends the body `first`, another body and `first` again, to see if a repeat is ignored."""
        self._put(first)
        self._put(self._body(position="second"))
        answer = self._put(first)
        ignored = fold(self._read().profile.position) != "first"
        if in_reply := _account(answer):
            shown = f"a user whose position is {quoted(in_reply.profile.position)}"
        else:
            shown = "no user"
        # The reply to a repeat is worth reporting even when the assumption holds.
        finding = assumed.IGNORES_A_REPEAT.found(ignored, otherwise="")
        return replace(finding, observed=f"it answered HTTP {answer.status} with {shown}")

    def _try_reopening(self) -> Iterator[Finding]:
        """Yields findings on whether the closed account can be found and reactivated."""
        answer = self._ask("GET", f"{USERS}/{segment(self._profile.email)}/exists")
        yield assumed.FINDS_INACTIVE.found(bool(_account(answer)), self._describe(answer))
        answer = self._put(self._body(position="third"))
        reopened = self._read().active
        yield assumed.REACTIVATES.found(reopened, f"HTTP {answer.status}, and still inactive")

    def _body(self, **values: str) -> Json:
        """Returns a request body for the throwaway account, with these values.

        A random part makes the body unlike any earlier body.
        """
        random_letters = "".join(secrets.choice("abcdefgh") for _ in range(8))
        defaults = {
            "first_name": f"Verify{random_letters}",
            "position": "director (camp)",
            "program_type": "aquatics",
        }
        # When the first name is given, another field has to make the body unique.
        if "first_name" in values:
            defaults["program_type"] = secrets.token_hex(4)
        account = Account(id="", active=True, profile=self._profile.having(defaults | values))
        return user_body(account, content=(), client=self._catalog.client, live={})

    def _put(self, body: Json) -> Answer:
        """Sends the body as an update of the throwaway account, and returns the reply."""
        return self._ask("PUT", f"{USERS}/{segment(self._id)}", body)

    def _change_content(self, action: str, content: Sequence[Content]) -> Answer:
        return self._ask("PUT", f"{USERS}/{segment(self._id)}/{action}", content_body(content))

    def _read(self) -> Account:
        """Returns the throwaway account as Academy has it now."""
        if account := self._client.read(self._id):
            return account
        raise PlatformError("verify: the account that was just made can't be found by its id.")

    def _ask(self, method: str, path: str, body: Json | None = None) -> Answer:
        """Sends a request and returns its reply, trying again after a transient failure.

        Before a write is sent again, it waits until Academy would no longer ignore it as a repeat.
        """
        if method != "GET":
            self.may_have_written = True
        for _ in range(ATTEMPTS - 1):
            with suppress(TransientError):
                return self._client.request(method, path, body)
            self._runtime.sleep(1 if method == "GET" else self._wait)
        return self._client.request(method, path, body)

    def _describe(self, answer: Answer) -> str:
        """Returns a phrase for a finding, with the reply's status and any message from Academy."""
        phrase = f"it answered HTTP {answer.status}"
        notice = parsed(Notice, answer.body)
        if notice is None:
            return phrase
        message = self._client.connection.redactor.excerpt(notice.technical or notice.message)
        return f"{phrase}: {message}" if message else phrase


def _account(answer: Answer) -> Account | None:
    """Returns the account in a successful reply, or None if the reply has no account."""
    user = parsed(User, answer.body) if answer.status < 300 else None
    return user.account() if user else None


def _is_throwaway(account: Account) -> bool:
    """Whether the account was made by `verify`, judging by its external id."""
    return fold(account.profile.external_id) == fold(MARK)
