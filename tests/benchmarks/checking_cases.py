"""Count the checker's verdicts on generated cases: `python -m tests.benchmarks.checking_cases`."""

import argparse
import warnings
from collections import Counter

from tqdm import tqdm

from tests.checking import generated


def main(first=0, count=504):
    """Print the counts for `count` seeded problems, and each case that went wrong."""
    warnings.simplefilter("ignore")
    counts = Counter()

    def report(failure):
        seed, problem, name, _, found = failure
        tqdm.write(f"seed {seed}, {problem}, {name}: {found.verdict}, line {found.first_error}")

    for seed in tqdm(range(first, first + count), unit="problem", disable=None):
        counts += generated.run([seed], report=report)
    for name, number in sorted(counts.items()):
        print(f"{number:>6}  {name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=504)
    main(**vars(parser.parse_args()))
