"""Matching in text that is not all there yet: which matches can no longer change?

Every match comes from `re` itself, run on the text so far. This package only finds out when that
answer is final. An attempt is *open* if `re`, on its way to the answer, has looked at the end of
the text; otherwise it is settled. `re` does not tell, so the pattern is parsed to a tree
(`tree.py`, `parsing.py`, `syntax.py`, over `engine.py`) and rewritten to its *twin* (`twin.py`),
which tries the same things in the same order, but sets a marker group where it meets the end.
`matcher.py` runs the twin to learn how far the text is settled, and the pattern for the matches up
to there. The twin alone decides what is held, and an attempt that it has called settled stays so in
any longer text. That is why no result and no `LimitError` depends on cuts.

Asking the twin again for each chunk would be quadratic in a long attempt, and `re` takes memory for
each turn of a repeated group. So a long attempt gets a *watch*: a state of an automaton
(`automaton.py`) that follows all the ways of the attempt at once (`ways.py`, `moves.py`,
`past.py`, `stand_ins.py`), with one look-up for each letter. A watch never decides anything. It
says either "still open", when the twin would say so too and need not be asked, or "ask the twin".

`names.py` finds the name of a match. `stops.py` stands apart: it finds plain words.
"""
