"""An imitation of Praesidium Academy."""

from sync.sandbox.academy.portal import AcademyImitation
from sync.sandbox.academy.users import Users

__all__ = ["AcademyImitation", "Users"]
