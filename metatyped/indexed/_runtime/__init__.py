"""Run-time support for the kernel: names as hashes, laziness and audits. It has no axioms.

Types do the proving, but they do not exist at run time. To catch mistakes that get past the type
checker, each type-level name also has a run-time `Term` (`terms.py`): a hash of the expression that
it stands for. An equation is a pair of terms. Wherever a rule's signature uses the same name twice,
the rule compares the two hashes, which takes constant time and never evaluates a state.

A `World` holds the context of one run. Every term belongs to one, and the kernel's constructors
require one, so user code cannot call them. In an audit, terms also compute their values, and each
use of a law is checked on those values.

The figures recurse on their input, which would overflow Python's stack. So a colist or a row is a
thunk (`lazy.py`), and a trampoline evaluates it. A proof by induction passes its hypothesis to
`erased`, and `obligations.py` decides whether to call it. A hypothesis that `_totality/` shows to
be total can be skipped. Any other is run by `nesting.py`, with a bounded stack.
"""
