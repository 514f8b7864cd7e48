"""A lazily built DFA that tells whether more text could still change a long match attempt.

A DFA state is a tuple of NFA states, plus what anchors and lookbehinds need to know of the
preceding text. States and transitions are computed when first needed, and cached, so most
characters cost one dictionary lookup. A narrow DFA keeps only the few NFA states of highest
priority. It therefore has few states, and it is enough for as long as one of those NFA states
survives.
"""

from __future__ import annotations

from metatyped._patterns.char_classes import CharClasses
from metatyped._patterns.left_context import LeftContext
from metatyped._patterns.nfa import Nfa, Position
from metatyped._patterns.nfa_states import Continuation, NfaStates, Verdict
from metatyped._patterns.syntax import Syntax
from metatyped._support.constant import Constant

# How many NFA states a DFA state may have. The wide DFA is used when the narrow one gives up.
NARROW = 4
WIDE = 4_096

_MAX_CACHE_SIZE = 300_000  # in transitions and NFA states, of some 100 bytes each
_DFA_STATE_SIZE = 5  # what a DFA state adds to the cache's size, apart from its NFA states
# After this many transitions on characters beyond Latin-1, the table of `CharClasses` pays off.
_MAX_NON_LATIN1_TRANSITIONS = 10_000
_BLOCK = 4_096  # characters to scan between checks of whether the attempt has ended


class DfaState(Constant):
    """A state of the DFA: where a match attempt stands after the text so far."""

    __slots__ = ("dfa", "gave_up", "is_undecided", "left_context", "nfa_states", "transitions")

    def __init__(
        self, dfa: Dfa, nfa_states: NfaStates, left_context: str, at_end: NfaStates
    ) -> None:
        """`at_end` is what the NFA states become if the text ends here."""
        self.dfa = dfa
        self.nfa_states = nfa_states
        self.left_context = left_context
        self.transitions: dict[str | int, DfaState] = {}
        self.is_undecided = bool(at_end) and not isinstance(at_end[0], Verdict)
        """True if more text could change the attempt. If false, ask `Matcher.is_undecided`."""
        self.gave_up = at_end == (Verdict.UNKNOWN,)
        """Whether the DFA has lost track, because the attempt is too complex for it."""

    def after(self, text: str | bytes) -> DfaState:
        """The state after some more text."""
        char_classes = self.dfa.char_classes
        if char_classes is not None and isinstance(text, str) and not text.isascii():
            text = char_classes.translate(text)
        state = self
        for char in text:  # a hot loop
            try:
                state = state.transitions[char]
            except KeyError:
                state = self.dfa.transition(state, char)
        return state


class Dfa:
    """The DFA of one pattern, with at most `width` NFA states in each of its states.

    It reads bytes as Latin-1 characters.
    """

    def __init__(self, syntax: Syntax, width: int) -> None:
        self.width = width
        self.char_classes: CharClasses | None = None
        """Maps equivalent characters to one transition. `None` until very many have been seen."""
        self._syntax = syntax
        self._non_latin1_transitions = 0
        self._start: NfaStates = (Continuation(syntax.tree),)
        self._nfa = Nfa(syntax)
        self._left_context = LeftContext(syntax)
        self._states: dict[tuple[NfaStates, str], DfaState] = {}
        self._cache_size = 0

    def state_at(self, text: str | bytes, start: int, stop: int) -> DfaState:
        """The state of the match attempt at `start`, after it has read the text up to `stop`."""
        left_context = ""
        for char in text[max(0, start - self._left_context.reach) : start]:
            left_context = self._left_context.after(left_context, _as_str(char))
        state = self._state_for(self._start, left_context)
        for at in range(start, stop, _BLOCK):
            if not state.nfa_states or isinstance(state.nfa_states[0], Verdict):
                break
            state = state.after(text[at : min(at + _BLOCK, stop)])
        return state

    def transition(self, state: DfaState, char: str | int) -> DfaState:
        """Compute the state after one character, and cache the transition."""
        if self._cache_size + self._nfa.cache_size > _MAX_CACHE_SIZE:
            self._clear_cache()
        as_str = _as_str(char)
        if as_str > "\xff" and self.char_classes is None:
            self._non_latin1_transitions += 1
            if self._non_latin1_transitions > _MAX_NON_LATIN1_TRANSITIONS:
                self.char_classes = CharClasses(self._syntax, self._syntax.tree)
        nfa_states = self._nfa.step(state.nfa_states, Position(state.left_context, as_str))
        if len(nfa_states) > self.width:
            nfa_states = *nfa_states[: self.width], Verdict.UNKNOWN
        after = self._state_for(nfa_states, self._left_context.after(state.left_context, as_str))
        state.transitions[char] = after
        self._cache_size += 1
        return after

    def _state_for(self, nfa_states: NfaStates, left_context: str) -> DfaState:
        state = self._states.get((nfa_states, left_context))
        if state is None:
            at_end = self._nfa.step(nfa_states[:1], Position(left_context, ""))
            # The first NFA state usually gives the answer, and there may be thousands.
            if not at_end:
                at_end = self._nfa.step(nfa_states, Position(left_context, ""))
            state = DfaState(self, nfa_states, left_context, at_end)
            self._states[nfa_states, left_context] = state
            self._cache_size += _DFA_STATE_SIZE + 2 * len(nfa_states)
        return state

    def _clear_cache(self) -> None:
        """Empty the cache. A state that is still in use, in any thread, keeps working."""
        states = list(self._states.values())
        self._states = {}
        self._cache_size = 0
        self._nfa.clear_cache()
        for state in states:
            state.transitions.clear()


def _as_str(char: str | int) -> str:
    return chr(char) if isinstance(char, int) else char
