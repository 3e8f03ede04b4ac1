"""The one-off plans, each under its command's name. No network, disk or clock."""
