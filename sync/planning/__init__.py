"""The nightly plan, from a snapshot and live reads. No network, disk or clock."""
