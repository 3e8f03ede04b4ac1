"""Watching the outcomes: finding whatever may leave someone untrained or a leaver's account open.

Nothing here changes a plan, words a message, or uses the network, the disk or the clock. `watch`
calls all the other modules.
"""
