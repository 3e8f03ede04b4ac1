# Staff from HR and volunteers from another system. Finn Paperclip is in both, and gets one account.
#   roster-sync plan --sandbox -c with-volunteers.yaml

rosters:
  staff:
    path: night-1.csv
    columns:
      id: Associate ID
      email: [Work Email, Home Email]
      first_name: First Name
      last_name: Last Name
      status: Position Status
      start_date: Hire Date
      rehire_date: Rehire Date
      end_date: Termination Date
      location: Location
      position: Job Title
    statuses: {active: [Active], leave: [Leave], inactive: [Terminated]}
    values: {location: {HQ: Downtown Branch}}
    include: {Worker Type: [Employee, Volunteer]}
  volunteers:
    path: volunteers.csv
    columns:
      id: "V{Number}"                  # so that no volunteer has an employee's id
      email: Email
      full_name: Name
      status: Status
      location: Site
      position: Helps With

target:
  catalog: [locations.csv, content.csv]
  client: Riverside YMCA

assignments:
  - name: everyone
    content: [Recognizing and Reporting Abuse]
  - name: volunteers
    when: {roster: volunteers}
    content: [Healthy Boundaries]

state: with-volunteers.db
