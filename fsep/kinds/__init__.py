"""The kinds of design. Each says how it is searched for, decoded and described.

What it must meet is the checker's business: see `fsep.checker.standards`. The search is imported
late, because it loads numpy and decoding does not need it.
"""

from ..model.question import Question
from .budget import Budget
from .clearing import Clearing
from .cover_free import CoverFree
from .level import Level
from .risk import Risk
from .screening import Screening
from .zero_error import ZeroError

KINDS = {
    "zero-error": ZeroError(),
    "level": Level(),
    "cover-free": CoverFree(),
    "clearing": Clearing(),
    "risk": Risk(),
    "budget": Budget(),
    "screening": Screening(),
}


def kind_of(question: Question) -> ZeroError:
    return KINDS[question.kind]
