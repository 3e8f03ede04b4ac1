"""An imitation of Praesidium Academy."""

from sync.sandbox.academy.portal import AcademyImitation
from sync.sandbox.academy.publisher import Publisher
from sync.sandbox.academy.users import Users

__all__ = ["AcademyImitation", "Publisher", "Users"]
