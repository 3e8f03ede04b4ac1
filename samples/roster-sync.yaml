# Riverside YMCA, a fictional organisation, against the sandbox.

roster:
  path: roster.csv
  columns:
    id: Associate ID
    email: [Work Email, Home Email]    # the first that is filled
    first_name: First Name
    last_name: Last Name
    status: Position Status
    start_date: Hire Date
    rehire_date: Rehire Date
    end_date: Termination Date
    location: Location
    position: Job Title
    program_type: Program
    role: Academy Role
  statuses: {active: [Active], leave: [Leave], inactive: [Terminated]}
  values: {location: {HQ: Downtown Branch}}
  include: {Worker Type: [Employee, Volunteer]}

target:
  type: academy
  url: http://127.0.0.1:8765
  client_id: riverside                 # the sandbox accepts whatever its config names
  client_secret: only-for-the-sandbox
  catalog: [locations.csv, content.csv]
  client: Riverside YMCA
  rate_limit: 1000

assignments:
  - name: everyone
    content: [CON20938ES, Healthy Boundaries]
    due_in: 30 days
    renew_every: 12 months
    renew_before: 30 days
  - name: aquatics
    when: {program_type: aquatics}
    content: [CONLP10023EN]
  - name: camp
    when: {location: Camp Tall Pines}
    content: [Overnight Camp Safety]
  - name: directors
    when: {position: "*director*"}
    content: [Screening and Supervising Staff]

learning_paths:
  CONLP10023EN: [Locker Room Supervision, Safety Around Water]

policy:
  recheck: 10                          # few, to keep the demo quick. The default reads everyone weekly

events: {username: academy, password: only-for-the-sandbox, port: 8766}

# To mail each supervisor their own late people, remove the # signs below and add a mail server.
# notify:
#   digests: [{name: supervisors, about: training, to: "{Supervisor ID}"}]

state: state.db
