"""Opening the state and the target that a config names."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from sync.applying.rewrites import AsSent
from sync.applying.session import Session
from sync.applying.state_fallback import with_state_fallback
from sync.config import Config
from sync.job.steps.inputs import platform_of, require_keys
from sync.model import Catalog
from sync.runtime import Runtime
from sync.state import open_state
from sync.targets.protocol import connect


@contextmanager
def open_session(
    config: Config, catalog: Catalog | None, runtime: Runtime, *, dry_run: bool = False
) -> Iterator[Session]:
    """Opens the state and connects to the platform, for the length of the block.

    With `dry_run`, the state's file is left as it is. Without it, the caller must hold the lock on
    the state.
    """
    require_keys(config)
    platform = platform_of(config, catalog)
    with (
        open_state(config.state, platform, dry_run=dry_run, zone=config.timezone) as state,
        closing(connect(config, platform.client, runtime)) as target,
    ):
        if not dry_run:
            state.database.verify()
        as_sent = AsSent(target, state, catalog) if target.abilities.rewrites_values else target
        yield Session(
            config=config,
            platform=platform,
            state=state,
            target=with_state_fallback(as_sent, state),
            runtime=runtime,
            catalog=catalog,
        )
