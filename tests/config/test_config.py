import re
from pathlib import Path

import pytest

import sync
from sync.errors import InputError
from tests.world import CATALOG, SECRET, person

ROSTER = "roster:\n  path: r.csv\n  columns: {id: a, email: b, full_name: c}\n"


def load(folder, text, offline=True):
    (folder / "c.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
    return sync.load_config(folder / "c.yaml", offline=offline)


def test_config_values_stay_text_and_paths_are_relative_to_the_config_file(tmp_path):
    config = load(tmp_path, ROSTER + "  statuses: {active: [0123, NO, null]}\n")
    assert config.roster.statuses.active == ("0123", "NO", "null")
    assert (config.roster.path, config.state) == (tmp_path / "r.csv", tmp_path / "state.db")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_is_read(tmp_path, encoding):
    text = (ROSTER + "  sheet: Café\npolicy:\n").replace("\n", "\r\n")
    assert load(tmp_path, text.encode(encoding)).roster.sheet == "Café"


def test_an_environment_variable_in_the_config_is_read_as_text_and_not_as_yaml(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("KEY", "a: {b} #c ${KEY}")
    config = load(tmp_path, ROSTER + "target:\n  client_secret: ${KEY}\n")
    assert config.target.client_secret.get_secret_value() == "a: {b} #c ${KEY}"
    assert "#c" not in repr(config)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("polcy: {}", 'line 4: polcy: no such key. Did you mean "policy"?'),
        (
            "assignments:\n- {name: a, content: b, wen: {}}",
            'line 5: assignments.wen: no such key. Did you mean "when"?',
        ),
        ("policy: {on_leave: drop}", '"drop" is not known. Use keep or deactivate.'),
        ("policy: {recheck: some}", "is not auto, all or a number"),
        ("policy: {start_lead_days: soon}", "should be a whole number"),
        ("policy: [a]", "should be a section"),
        ("guards: {max_updates: 0.3}", "Write a count (25) or a share (10%)"),
        ("state: /", "not a file's path"),
        ("state: ~nobody-at-all/s.db", "no such user"),
        ("notify: {urls: json://a, json://b/KEY}", "notify.(a URL): no such key"),
        ("state: a\nstate: b", "line 5: state: this key is given twice"),
        ("state: ${NOT_SET_ANYWHERE}", "the environment has no NOT_SET_ANYWHERE"),
        ("target: {rate_limit: 0}", "greater than or equal to 0.01"),
        ("target: {rate_limit: inf}", "finite"),
        ("target: {url: 'http://academy.example.org'}", "plain http"),
        ("target: {url: academy.example.org}", "not a web address"),
        ("  max_age: 2", "not a length of time"),
        ("  timezone: America/Chicgo", 'Did you mean "America/Chicago"?'),
        ("  encoding: zip", "not an encoding"),
        ("  statuses: {active: A, leave: a}", "both active and leave"),
        ("\tstate: a", "line 4: not valid YAML"),
        ("state: &a [*a]", "too large for a config"),
        ("x: " + "[" * 5000, "too large for a config"),
        (
            "a0: &a0 [x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)),
            "too large for a config",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_a_config_mistake_is_named_with_its_line_and_fix(tmp_path, text, message):
    with pytest.raises(InputError) as raised:
        load(tmp_path, ROSTER + text)
    [problem] = raised.value.problems
    assert message in problem


def test_a_template_without_quotes_is_explained(tmp_path):
    with pytest.raises(InputError, match="Put the value in quotes") as raised:
        load(tmp_path, ROSTER.replace("email: b", "email: {b}"))
    assert len(raised.value.problems) == 1


def test_all_config_problems_are_listed_together_and_the_url_has_no_default(tmp_path):
    with pytest.raises(InputError) as raised:
        load(tmp_path, ROSTER + "polcy: {}\nguards: {max_updates: x}\n", offline=False)
    keys = [problem.split(": ")[1] for problem in raised.value.problems]
    assert {"polcy", "guards.max_updates", "target.url", "target.client_secret"} <= set(keys)


@pytest.mark.parametrize(
    "line",
    [
        "client_secret: [{}]",
        "client_secret: *{}",
        'client_secret: "{}',
        "client_secrt: {}",
        "url: https://me:{}@example.org",
        "client_secret: a: {}",
    ],
)
def test_no_config_error_shows_a_secret(tmp_path, line):
    with pytest.raises(InputError) as raised:
        load(tmp_path, f"{ROSTER}target:\n  {line.format(SECRET)}\n")
    assert SECRET not in str(raised.value)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("config/*.yaml")), ids=lambda path: path.name
)
def test_the_example_configs_are_valid(path, monkeypatch):
    for name in re.findall(r"\$\{(\w+)\}", path.read_text(encoding="utf-8")):
        monkeypatch.setenv(name, "https://example.org")
    assert sync.load_config(path).target.url == "https://example.org"


class TestAgainstTheCatalog:
    def errors(self, world):
        result = world.cli("run")
        assert (result.exit_code, list(world.sandbox.log)) == (2, [])
        return result.stderr

    def test_config_and_roster_problems_are_reported_together_before_any_request(self, world):
        world.roster(person(1))
        world.configure(
            roster={
                "columns": {"email": "mail"},
                "defaults": {"role": "Boss"},
                "values": {"location": {"HQ": "Dowtown"}},
            },
            assignments=[
                {"name": "a", "content": ["BASIC", "Water Safty"], "when": {"location": "Lakevew"}}
            ],
            learning_paths={"CAMP": ["WATER"]},
        )
        errors = self.errors(world)
        for expected in (
            '"BASICS"?',
            '"Water Safety"?',
            '"Lakeview"?',
            '"Downtown Branch"?',
            'role "Boss"',
            "is a course",
            'no column "mail"',
        ):
            assert expected in errors

    def test_a_config_for_academy_is_refused_without_a_location(self, world):
        world.roster(person(1))
        world.configure(roster={"columns": {"location": None}})
        assert "roster.defaults.location" in self.errors(world)

    @pytest.mark.parametrize(
        ("extra", "message"),
        [
            ("x,Quiz,quiz,Q", 'row 11: content_type is "quiz"'),
            (",Nameless,,", "row 11: the UUID or the name is missing"),
            ("loc-down,Elsewhere,,", 'is already that of "Downtown Branch"'),
            ("x,Camp, South,course,C", "row 11: it has 5 cells"),
            ("x,Riverside YMCA,,", "Give the client's UUID"),
            ("x,Again,course,BASICS", "names more than one thing"),
        ],
    )
    def test_a_bad_catalog_row_stops_the_run_with_a_message_that_says_why(
        self, world, extra, message
    ):
        world.roster(person(1))
        world.write("catalog.csv", f"{CATALOG}{extra}\n")
        assert message in self.errors(world)

    def test_the_catalog_may_be_several_files_and_the_client_a_uuid(self, world):
        header, *rows = CATALOG.splitlines()
        world.write("a.csv", "\n".join(["uuid,Name", *(row.rstrip(",") for row in rows[:4]), ""]))
        world.write("b.csv", "\n".join([header, *rows[4:], ""]))
        world.configure(target={"catalog": ["a.csv", "b.csv"], "client": "client-1"})
        assert world.run(person(1)).exit_code == 0


def test_a_program_can_build_a_target_and_read_any_platforms_key(tmp_path):
    target = sync.config.TargetConfig(type="intrepid", api_key="k")
    config = sync.Config(roster=load(tmp_path, ROSTER).roster, target=target)
    assert (config.target.api_key.get_secret_value(), config.target.catalog) == ("k", ())
    assert (config.target.missing, sync.config.TargetConfig().duplicate_window) == (("url",), 30)


def test_a_config_key_of_another_platform_is_refused(world):
    world.configure(target={"api_key": "x"})
    assert "api_key is a key of type intrepid, not academy" in world.cli("plan").stderr


def test_the_error_for_a_missing_column_gives_each_config_key_that_names_it(world):
    world.roster(person(1))
    world.configure(
        roster={"columns": {"email": "mail"}, "include": {"Team": ["Pool"]}},
        assignments=[{"name": "a", "content": ["BASICS"], "when": {"Team": "Pool"}}],
    )
    email, team = [line for line in world.cli("plan").stderr.splitlines() if "no column" in line]
    assert email.endswith("The config names this column in roster.columns.email.")
    assert team.endswith("The config names this column in roster.include and assignments.")
