"""The totality check: show from its source that a lemma always returns.

A function that loops or raises satisfies any return type, and Python's type checkers do not notice.
So `erased` skips a hypothesis only if it is written in a subset of Python that can do neither. The
check has four steps.

1. `source.py` finds a function's syntax tree, and recompiles it to confirm that it matches the
   running code. `bindings.py` resolves its free variables in its actual closure and globals.
2. `allowed.py` lists the permitted syntax and rules, and `walk.py` checks the function, and all
   that it calls, against that list. Nothing on the list loops, or raises in a well-typed lemma.
   Functions cannot be used as values, so the walk sees every call.
3. That leaves recursion. `descent.py` checks that every cycle of calls shortens a list.
4. The walk assumes that `x.then(y)` calls the kernel's method, though it cannot know what `x` is.
   Rules return only kernel objects, so it is enough that a hypothesis captures nothing else.
   `verdicts.py` checks that at every use, and also that no name has been rebound since the walk.

A total lemma can still prove something false if mypy has confused two fresh names. `escape.py`
detects the callbacks that allow this.

Some rules call the specification, which may reject an item by raising. That proves nothing false,
because no rule's type says that the specification will raise.
"""
