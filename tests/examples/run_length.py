"""Run-length coding. A run is settled only once a different letter has come."""

from metatyped import prove_streaming, stream_chunks

Run = tuple[str, int]
Runs = tuple[Run, ...]


class RunLength:
    initial: Runs = ()

    def consume(self, runs: Runs, letter: str) -> Runs:
        if runs and runs[-1][0] == letter:
            return *runs[:-1], (letter, runs[-1][1] + 1)
        return *runs, (letter, 1)

    def produce(self, runs: Runs) -> tuple[Run, Runs] | None:
        return self.flush(runs) if len(runs) > 1 else None

    def flush(self, runs: Runs) -> tuple[Run, Runs] | None:
        return (runs[0], runs[1:]) if runs else None


spec = RunLength()
law = prove_streaming(spec, items=str, flush=spec.flush)

if __name__ == "__main__":
    print(list(stream_chunks(law, ["aa", "ab", "bc"])))
