# Kaspersky ASAP. academy.yaml shows the keys that all platforms share.

roster:
  path: roster.csv
  columns:
    id: Associate ID
    email: Work Email
    first_name: First Name
    last_name: Last Name
    status: Position Status
    short_name: Preferred Name         # optional; otherwise the first name
  statuses: {active: [Active], leave: [Leave], inactive: [Terminated]}

target:
  type: kaspersky
  url: ${KASPERSKY_URL}
  token: ${KASPERSKY_TOKEN}
  leaver_group: Leavers                # without it, each leaver is a manual step

assignments:                           # a person is in one group: the first rule that matches decides
  - name: finance
    when: {Department: Finance}
    content: [High risk]               # a group's name or id
  - name: everyone else
    content: [Low risk]

state: kaspersky.db
