"""docs/going-live.md, followed from an empty folder."""

from tests.world import SECRET

EXPORT = """\
Employee ID,First Name,Last Name,Work Email,Status,Hire Date,Location,Job Title,Supervisor Email
101,Sue,North,sue.north@example.org,Active,2019-03-04,HQ,Director,
102,Ann,Lee,ann.lee@example.org,Active,2024-05-13,Lakeview,Lifeguard,sue.north@example.org
103,Bo,Park,bo.park@example.org,Active,2022-09-19,HQ,Coach,sue.north@example.org
104,Cy,Diaz,cy.diaz@example.org,Active,2025-06-02,Lakeview,Lifeguard,sue.north@example.org
105,Di,Fox,di.fox@example.org,Active,2023-01-16,HQ,Volunteer,sue.north@example.org
100,Al,Roy,al.roy@example.org,Terminated,2018-04-23,HQ,Coach,sue.north@example.org
"""


def test_an_export_becomes_accounts_with_their_courses(world, reader):
    world.config_file.unlink()
    world.write("export.csv", EXPORT)
    assert reader.follow("1. Describe the roster") == [0, 0]

    reader.copy_files("2. Say who takes what", "locations.csv", "content.csv")
    reader.copy_config("2. Say who takes what")
    world.write("next-export.csv", EXPORT.replace("Coach", "Head Coach"))
    assert reader.follow("3. Rehearse") == [0, 0, 0]
    assert not world.requests

    credentials = {"YOUR_CLIENT_ID": "riverside", "YOUR_CLIENT_SECRET": SECRET}
    site = {"https://academy.example.org": world.server.url}
    reader.copy_env("4. Try Praesidium's test site", site | credentials)
    world.restart_sandbox()
    assert reader.follow("4. Try Praesidium's test site") == [0, 0]

    world.restart_sandbox()
    assert reader.follow("5. Make the first real run") == [0, 0]
    assert {
        record["principal"]["first_name"]: len(record["training"])
        for record in world.academy.accounts()
    } == {"Sue": 1, "Ann": 2, "Bo": 1, "Cy": 2, "Di": 1}
