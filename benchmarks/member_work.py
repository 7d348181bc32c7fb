"""Times the members' work on the roof of 880 members against another build of hone, in turns."""
import argparse
import statistics
from pathlib import Path

import common


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("against", type=Path, help="the other build's program")
    parser.add_argument("--repeats", type=int, default=25, help="the median ratio counts")
    options = parser.parse_args()
    pairs = [(common.hone_run(common.ROOF, program=options.against.resolve()),
              common.hone_run(common.ROOF)) for _ in range(options.repeats)]
    print(f"On {common.hardware()}:")
    common.print_table(
        ["release", "peak factor", "factorisations", "members, s", "whole run, s"],
        ([runs[0].summary["version"], f"{runs[0].analysis['peak_factor']:.5g}",
          runs[0].summary["profile"]["factorisations"],
          statistics.median(run.phases["members"] for run in runs),
          statistics.median(run.wall for run in runs)] for runs in zip(*pairs)))
    ratios = {"The members' work": [b.phases["members"] / a.phases["members"] for a, b in pairs],
              "The whole run": [b.wall / a.wall for a, b in pairs]}
    for name, values in ratios.items():
        low, middle, high = statistics.quantiles(values)
        print(f"{name} takes {middle:.3f} times as long; the quartiles are {low:.2f} and "
              f"{high:.2f}.")


if __name__ == "__main__":
    main()
