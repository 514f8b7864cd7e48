"""JSON as it arrives.

One state machine reads all JSON, a chunk at a time, and holds it to what `json.loads` accepts. It
alone decides what is an error, and where. A wanted value is checked as it comes, kept as text, and
given to `json` once, when it is whole. So the time is linear. Read the files in this order:

1. `selection.py`: which values are wanted, and what each of the three entries gives for them.
2. `cursor.py`: all that the machine holds, and what it does when a value begins or ends.
3. `parser.py`: its states, over the patterns in `tokens.py`.
4. `entries.py`: the transducer that runs it, and the public functions.

The rest is for speed, and changes no result. `shortcuts.py` gives whatever lies wholly in the text
at hand straight to `json`. For tiny chunks, `outline.py` follows a short record without the
machine, and `tokens.plain_characters` does the same for a string.
"""
