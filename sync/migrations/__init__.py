"""The one-off plans, each in a module with its command's name.

Nothing in this package uses the network, the disk or the clock.
"""
