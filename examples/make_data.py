"""Simulate the alignments in examples/data. They describe no real organism."""

import random
import sys
from pathlib import Path


def outbreak(cases: int, sites: int, seed: int) -> dict[str, str]:
    """Each case copies an earlier one, with a few mutations. Some hit the same site twice."""
    rng = random.Random(seed)

    def below(limit: int) -> int:
        return int(rng.random() * limit)  # Only random() is the same in every Python version.

    sequences = [["ACGT"[below(4)] for _ in range(sites)]]
    for _ in range(cases - 1):
        sequence = list(sequences[below(len(sequences))])
        for _ in range((0, 1, 2, 3, 4)[below(5)]):
            site = below(sites)
            sequence[site] = sequence[site].translate(str.maketrans("ACGT", "GTAC"))
        sequences.append(sequence)
    return {f"case_{i:02}": "".join(sequence) for i, sequence in enumerate(sequences, 1)}


def main(folder: Path) -> None:
    sequences = outbreak(cases=16, sites=60, seed=320)
    text = "".join(f">{name} simulated\n{letters}\n" for name, letters in sequences.items())
    (folder / "simulated_outbreak.fasta").write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("data"))
