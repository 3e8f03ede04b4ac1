# The usual keys for Praesidium Academy. docs/configuration.md has them all.
# Paths are relative to this file. ${NAME} is read from the environment.

roster:
  path: exports/staff-*.csv            # a glob takes the newest whole file. Or an sftp:// or https:// URL
  max_age: 2 days                      # an older file is refused
  timezone: America/Chicago            # decides what "today" is; the default is the machine's
  columns:                             # field: header. Nothing else in the file is read
    id: Associate ID
    email: [Work Email, Home Email]    # the first that is filled
    first_name: Legal First Name       # or full_name alone, for "Last, First"
    last_name: Legal Last Name
    status: Position Status            # optional from here on
    start_date: Hire Date
    rehire_date: Rehire Date
    end_date: Termination Date
    location: Location Description
    position: "{Job Title} ({Department})"
    program_type: Program
    role: Academy Role
  statuses:                            # any other status is held
    active: [Active, A]
    leave: [Leave, L]
    inactive: [Terminated, T]
  values:                              # HR's words to Academy's
    location: {HQ: Downtown Branch}
  defaults:                            # counts as if HR had written it in each blank cell
    location: Downtown Branch
  include:                             # other rows count as absent
    Worker Type: [Employee, Volunteer]
  # Needed only when a message asks for them:
  # dates: month-first
  # encoding: windows-1250
  # sheet: Staff

target:
  type: academy
  url: ${ACADEMY_URL}
  client_id: ${ACADEMY_CLIENT_ID}
  client_secret: ${ACADEMY_CLIENT_SECRET}
  catalog: [locations.csv, content.csv]  # from Praesidium
  client: Riverside YMCA               # its name or UUID in the catalog
  rate_limit: 10                       # requests a second, at most
  concurrency: 8
  duplicate_window: 30                 # seconds
  timeout: 30

assignments:                           # everyone gets the content of all the rules that they match
  - name: everyone
    content: [CON20938ES]              # SKU, name or UUID
    due_in: 30 days                    # after it is first required; then `report` calls it overdue
    renew_every: 12 months             # a completion expires after this long. Or renew_on: 04-30
    renew_before: 30 days              # the re-enrolment comes this long before expiry
  - name: aquatics
    when: {program_type: [aquatics], position: "*guard*"}
    unless: {Worker Type: Volunteer}
    content: [CONLP10023EN]

learning_paths:                        # each path's courses, which the API doesn't tell
  CONLP10023EN: [CON20951EN, CON20952EN]

policy:
  match: email-and-name                # or email
  start_lead_days: 14
  absence_grace_days: 0
  on_leave: keep                       # or deactivate
  future_end: deactivate               # or keep: a leaver stays open until their last day
  unassigned_content: keep             # or remove
  manual_changes: overwrite            # or hold
  recheck: auto                        # or all, or a number
  ignore: [director@example.org]       # ids or emails that are never touched

guards:                                # a share of the active accounts, or a count
  max_deactivations: 10%
  max_updates: 30%
  max_removals: 10%
  max_resets: 10%                      # renewals that the last run's rules would not have made
  max_creates: off
  max_reactivations: off

state: state.db
keep_runs: 90 days                     # plans and reports in the runs folder

events:                                # for `events serve`
  username: ${EVENTS_USER}
  password: ${EVENTS_PASSWORD}
  host: 127.0.0.1
  port: 8080

notify:
  urls: ["${SLACK_URL}"]               # any Apprise URLs
  when: problems                       # or changes, or always
  remind: 7 days                       # of holds and concerns that stand; or never
  heartbeat: ${HEARTBEAT_URL}
  mail: {url: "${MAIL_URL}", per_minute: 30}   # an Apprise mail URL without recipients
  digests:                             # weekly lists, for those who can act on them
    - {name: safeguarding, about: training, late_by: 30 days, to: lead@example.org}
    - {name: hr, about: roster, to: hr@example.org}
    # - {name: supervisors, about: training, to: "{Supervisor Email}"}
