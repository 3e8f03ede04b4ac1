"""Fetches an export from a folder, SFTP or the web, and decrypts and unpacks it in memory."""
