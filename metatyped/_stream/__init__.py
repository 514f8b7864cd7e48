r"""The streaming algorithm (figure 3) as plain loops, with indices and proofs erased.

There are three layers. A *driver* (`pulled.py`, `asynchronous.py`, `feeder.py`, `files.py`) is what
the user calls: it gets chunks from somewhere, and hands outputs back. Each driver owns one *run*
(`run.py`), which remembers whether the outputs are over or have ended in an error. The run resumes
one *stage* (`stage.py`), which does the converting. `stages.py` picks the stage for each kind of
converter, and the stage of a pipeline is two stages, joined. For speed, `stream` has a run for each
stage, and its own loop for a metamorphism (`item_by_item.py`).

A stage is a generator from chunks to blocks of outputs. It never waits. When no input is there yet
it is given the sentinel `PAUSE`, and passes that on, so control comes back to the driver, which
alone knows how to wait. That is why one set of stages serves pulled, pushed and async drivers. A
`Feeder` also asks for a `PAUSE` now and then during long work, so that `feed` can return.

A chunk. Take `stream_chunks(decode() | lines(), [b"a\nb"])`. The driver pulls a block from the run.
The run resumes the last stage, `lines`, which asks `decode` for a chunk, which asks the source.
`decode` calls its transducer's `step`, buffers any half character, and yields the block "a\nb".
That block is the next chunk of `lines`, which buffers "b" and yields `["a"]`. A stage yields all
that a chunk settles before it asks for another, so nothing is read ahead or delayed.

An error. A stage first yields the outputs that come before the bad item, and only then raises. So
the later stages see those outputs, and then the error passes through them, with no flush.
Transducers and metamorphisms have immutable states, so after a step over many items raises, the
stage repeats it on fewer, down to one. A processor's reads wait until their answer is certain. The
run stores the error, and raises it at every later pull. An error of the *source* is different: the
stages only see a pause, so they can go on if the source does (`sources.py`).
`binary_file.py` says which sources are files, and how they are read.

An interruption. `KeyboardInterrupt`, `SystemExit` or `MemoryError` ends the run, wherever it is
raised. A stage lets it pass at once, and drops any outputs that it has not yet yielded. Any other
exception in a driver's own code ends the run too. Nothing tries to go on.

The end. When the source ends, the first stage flushes its buffer and returns, which ends the input
of the next stage. A stage may also finish early, as `until` does. Then it reads no more, and
`unread` gives the rest of its chunk. The stages before it are never flushed, only closed.
"""
