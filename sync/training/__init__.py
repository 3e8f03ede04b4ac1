"""Decides who has to take what, when it is due again, and who is trained.

Nothing in this package uses the network, the disk or the clock.
"""
