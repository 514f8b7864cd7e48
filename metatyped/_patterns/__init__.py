"""Regular expressions over text that arrives in chunks: which matches can no longer change?

Every match comes from `re` itself, run on the text so far. This package only finds out when that
answer is final. A match attempt (one try of the pattern at one position) is *undecided* if `re`
looked at the end of the text on its way to the answer, because more text could then change it.

`re` does not report that, as Java's `Matcher.hitEnd` does. So the pattern is parsed to a tree
(`tree.py`, `parsing.py` and `syntax.py`, on top of `engine.py`) and rewritten to a *partial-match
pattern* (`partial.py`), which tries the same things in the same order, but sets an extra group when
it hits the end of the text. `matcher.py` runs that to find the first undecided attempt, and runs
the original pattern for the matches before it. The partial-match pattern alone decides how much
text is buffered, and an attempt that it has found final stays final in any longer text. That is why
no result and no `LimitError` depends on where the chunks end.

To rescan a long attempt for each chunk would take quadratic time, and `re` uses memory for each
iteration of a repeated group. So a long attempt is tracked by a lazily built DFA (`dfa.py`), at one
dictionary lookup per character. The DFA comes from an NFA (`nfa.py`, `nfa_states.py`), with help
from `left_context.py` and `char_classes.py`. It is only a shortcut, and never decides a match. It
says either "still undecided", when the partial-match pattern would say so too and need not be run,
or "run the partial-match pattern".

`names.py` finds the name of a match. `aho_corasick.py` and `occurrences.py` are independent of the
rest: they search for literal strings.
"""
