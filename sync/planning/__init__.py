"""Deciding the writes: the nightly plan, from a snapshot and live reads.

Nothing here uses the network, the disk or the clock.
"""
