"""Showing that a lemma is total: that it always returns, so that its type is true.

A function that loops or raises has every type, and no type checker for Python sees it. So `erased`
skips a hypothesis only if it is written in a part of Python too small to do either. The argument
has four steps, and a file for each.

1. `source.py` finds a function's syntax tree, and compiles it again to see that it is the code
   that runs. `bindings.py` looks its outer names up in its real cells and globals.
2. `allowed.py` lists what a lemma may be made of, and `walk.py` holds the function, and all that
   it calls, to that list. Nothing on the list loops, and nothing raises in a well-typed lemma. A
   function is never a value, so the walk sees every call.
3. What is left is recursion. `descent.py` sees that every cycle of calls shortens a list.
4. The walk takes `x.then(y)` for the kernel's method, though it cannot know what `x` is. Each rule
   gives the kernel's objects, so it is enough that a hypothesis starts from nothing else.
   `verdicts.py` sees to that at every use, and that no name has been rebound since the walk.

Some rules call a member of the specification, which may refuse an item. That proves nothing false:
no rule's type says that a member will fail.
"""
