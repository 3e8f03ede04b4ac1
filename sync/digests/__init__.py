"""Which supervisor or HR contact is told of each problem, and what their mail lists.

Nothing here uses the network, the disk or the clock.
"""
