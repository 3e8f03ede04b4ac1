"""What the job needs from the machine: private files, the network, threads and memory."""
