"""Newton iterations a step on the reference paths, those of discarded tries included."""
from statistics import mean

import common

CASES = ["core-roof", "core-grid-rigid", "core-strut", "core-pushover", "member-star-dome",
         "core-lee", "core-bend45"]


def main() -> None:
    rows = []
    for name in CASES:
        run = common.hone_run(common.ROOT / "tests" / "cases" / f"{name}.yaml")
        counts = run.table()["iterations"]
        first_yield = run.analysis.get("first_yield", {}).get("step", len(counts))
        rows.append([name, run.analysis["steps"], mean(counts[1:first_yield]), mean(counts[1:])])
    common.print_table(["case", "steps", "a step before first yield", "a step in all"], rows)


if __name__ == "__main__":
    main()
