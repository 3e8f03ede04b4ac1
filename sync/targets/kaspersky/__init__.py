"""The client for Kaspersky ASAP. docs/platforms.md lists what is assumed about its API."""
