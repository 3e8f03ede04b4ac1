"""Who has to take what, when it is due again, and who is trained. No network, disk or clock."""
