"""What the job needs from the machine: private files, the network and threads."""
