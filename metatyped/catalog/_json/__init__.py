"""JSON as it arrives.

One `Parser` reads all JSON, a chunk at a time, and holds it to what `json.loads` accepts. A
`Selection` tells it which values are wanted, and what to give for them. `entries.py` makes a
scanner of the two.

The parser is a plain state machine, and it alone decides what is an error, and where. It has one
short cut: an array or object that lies wholly in the text at hand goes to the C scanner of `json`.
If that fails, for any reason, the state machine goes in instead. A wanted value that spans chunks
is checked as it comes, held as text, and given to the C scanner once, when it is whole. So the time
is linear.
"""
