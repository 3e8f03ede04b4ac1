"""The client for Praesidium Academy. docs/academy.md lists what is assumed about its API."""
