"""The error for an optional library that is not installed, with the command that installs it."""

import shlex
import sys
from importlib.util import find_spec

from sync.errors import InputError

LIBRARIES = {"sftp": ("cryptography>=42", "paramiko>=4"), "pgp": ("pysequoia>=0.1.35",)}
"""The libraries of each extra, as pyproject.toml lists them."""


def missing_extra(name: str, what: str, extra: str) -> InputError:
    """Returns an error that says how to install the optional library that a file needs.

    `name` is the file's name, `what` is the feature that it needs, such as "SFTP", and `extra` is
    the extra that has the library.
    """
    return InputError(
        f"{name}: {what} needs a library that is not installed. To add it, run "
        f"`{_install_command(extra)}` as the user who installed this program. To keep it, "
        f"include the extra [{extra}] whenever you upgrade."
    )


def _install_command(extra: str) -> str:
    """Returns the command that adds an extra's libraries to the Python that is running.

    It never names this project, because a package of that name on PyPI would be a stranger's.
    """
    python = _for_shell(sys.executable)
    # Every shell needs the quotes, or it would take ">" for a redirection.
    libraries = " ".join(f'"{library}"' for library in LIBRARIES[extra])
    if find_spec("pip"):
        return f"{python} -m pip install {libraries}"
    # The environments that uv makes have no pip.
    return f"uv pip install --python {python} {libraries}"


def _for_shell(path: str) -> str:
    """Returns a path with any quotes that this system's shell needs around it."""
    if sys.platform == "win32":
        return f'"{path}"' if " " in path else path
    return shlex.quote(path)
