"""Notifications: when one goes out, what it says, and how it is sent."""
