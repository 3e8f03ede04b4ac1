"""Reports a promise that the job has broken."""


class PromiseBrokenError(AssertionError):
    """The first line says what went wrong, and the rest is what the job said that night."""


def require(sim, condition, what):
    """Raises `PromiseBrokenError` unless the condition holds.

    While `sim.broken` is a list, the error is added to it instead, and the simulation goes on.
    """
    if not condition:
        said = "\n".join(each["message"] for each in sim.messages)
        error = PromiseBrokenError(f"night {sim.night}, after {sim.damage}: {what}\n{said}")
        if sim.broken is None:
            raise error
        sim.broken.append(error)
