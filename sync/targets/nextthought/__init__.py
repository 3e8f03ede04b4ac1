"""The client for NextThought. docs/platforms.md lists what is assumed about its API."""
