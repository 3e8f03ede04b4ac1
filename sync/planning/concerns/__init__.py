"""Concerns: whatever may leave someone untrained or a leaver open, and is not a hold.

Each module here has one subject. Its functions yield the concerns that hold tonight.
"""
