# Intrepid. academy.yaml shows the keys that all platforms share.

roster:
  path: roster.csv
  columns:
    id: Associate ID
    email: Work Email
    first_name: First Name
    last_name: Last Name
    status: Position Status
    end_date: Termination Date         # sent as activeUntil
    username: Login                    # optional; otherwise Intrepid makes one up
    manager: Manager Name              # optional
    custom_fields:                     # optional: Intrepid's key, and the header
      custom-field-city: Work City
  statuses: {active: [Active], leave: [Leave], inactive: [Terminated]}

target:
  type: intrepid
  url: ${INTREPID_URL}
  api_key: ${INTREPID_API_KEY}

assignments:
  - name: everyone
    content: [safeguarding-101]        # a product code, exactly

state: intrepid.db
