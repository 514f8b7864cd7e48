"""JSON as it arrives.

One state machine reads all JSON, a chunk at a time, and accepts what `json.loads` does. It
alone decides what is an error, and where. A wanted value is checked as it comes, kept as text, and
given to `json` once, when it is whole. So the time is linear. Read the files in this order:

1. `paths.py` and `selection.py`: which values are wanted, and what each entry gives for them.
2. `cursor.py`: the machine's state, and what it does when a value begins or ends. `window.py` has
   the state that lasts only for one piece of text, and makes the errors.
3. `parser.py`: its transitions, over the patterns in `tokens.py`. `causes.py` explains errors.
4. `transducer.py` runs it, and `entries.py` has the public functions.

The rest is for speed, and changes no result. `shortcuts.py` gives as much text as it can straight
to `json`, and `nesting.py` finds how deep that text is. For tiny chunks, `validator.py` follows a
short record without the machine, and `tokens.plain_characters` does the same for a string.
"""
