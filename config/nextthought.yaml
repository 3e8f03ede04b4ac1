# NextThought. academy.yaml shows the keys that all platforms share.

roster:
  path: roster.csv
  columns:
    id: Associate ID
    email: Work Email
    first_name: First Name
    last_name: Last Name
    status: Position Status
  statuses: {active: [Active], leave: [Leave], inactive: [Terminated]}

target:
  type: nextthought
  url: ${NEXTTHOUGHT_URL}
  username: ${NEXTTHOUGHT_USERNAME}    # the service account
  password: ${NEXTTHOUGHT_PASSWORD}
  external_type: employee_id           # the kind of id that the HR id is stored as

assignments:
  - name: everyone
    content: [Safeguarding Basics]     # a course's title or NTIID

state: nextthought.db
