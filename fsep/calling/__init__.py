"""From a run's results to everyone's call. The command line, Python, the exports and the page all come through here.

A decoder says whom the results point to. This package keeps the rule that no call goes without support: `run` lets in
only the retests that were due, `support` finds what is left unexplained and holds back whom it concerns, and `reasons`
says what each call rests on.
"""
