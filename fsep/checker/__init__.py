"""What a sceptic has to read, with `fsep.model`. Nothing here imports anything else of ours."""


class Rejected(Exception):
    """A claim in a design file does not hold. The message says why."""


class Unchecked(Exception):
    """A claim could be neither borne out nor refuted. The message names it, and says why."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)
