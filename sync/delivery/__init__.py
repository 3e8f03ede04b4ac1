"""Getting an export into memory: from a folder, SFTP or the web, decrypted and unpacked."""
