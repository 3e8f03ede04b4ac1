"""The client for Intrepid. docs/platforms.md lists what is assumed about its API."""
