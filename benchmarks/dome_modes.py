"""Finds ten buckling modes of a large dome. Gives the time in factorisations, and the memory."""
import argparse
import re
import sys

from common import generate, hardware, hone_run, print_table

MODES = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rings", type=int, default=106, help="106 give 101,442 members")
    parser.add_argument("--ranks", type=int, default=1)
    options = parser.parse_args()
    model = generate("dome-modes", "dome", "--rings", options.rings, "--analysis", "buckling")
    model.write_text(re.sub(r"modes: \d+", f"modes: {MODES}", model.read_text()))
    run = hone_run(model, options.ranks)
    factors, profile = run.analysis["factors"], run.summary["profile"]
    if len(factors) != MODES or not run.analysis["confirmed"]:
        sys.exit(f"{MODES} modes were not found and confirmed: see {run.log}")

    # The sparse factorisation alone: forming and condensing the members would make the unit larger.
    factorisation = profile["seconds"]["factor"] / profile["factorisations"]
    members = sum(rank["members"] for rank in profile["ranks"])
    memory = sum(rank["peak_bytes"] for rank in profile["ranks"])
    print(f"{hardware()}; {options.ranks} rank(s); factors {factors[0]:.6g} to {factors[-1]:.6g}")
    print_table(["members", "unknowns", "factorisations", "solves",
                 "time of the analysis, in factorisations", "kB a member"],
                [[members, profile["freedoms"], profile["factorisations"], profile["solves"],
                  run.analysis["seconds"] / factorisation, memory / members / 1000]])


if __name__ == "__main__":
    main()
