"""How often, and for how long, a read from a platform or from an export's server is repeated."""

from tenacity import wait_exponential, wait_random

READ_ATTEMPTS = 5
READ_SECONDS = 55
"""After this many seconds, a read that has failed more than once is not tried again."""
LONGEST_PAUSE = 600
"""The longest `Retry-After`, in seconds, that a run waits out."""
BACKOFF = wait_exponential(0.2, max=5) + wait_random(0, 0.2)
"""The wait before each further attempt, which doubles from a fifth of a second."""
