"""Carries an arch's critical point through its loads, and traces each load from zero to compare."""
import argparse
import sys

from common import ROOT, hone_run, print_table, read_model, write_model

CASES = ("stability-arch", "stability-arch-skew")
SAME = 1e-6


def compare(case: str, ranks: int) -> list[object]:
    model = read_model(ROOT / "tests" / "cases" / f"{case}.yaml")
    loads = model["analyses"][0]["loads"]
    model["analyses"] = [{"name": "carried", "type": "critical", "loads": loads},
                         *({"name": load, "type": "critical", "load": load} for load in loads)]
    found = hone_run(write_model(f"carry-{case}", model), ranks).summary["analyses"]
    pairs = list(zip(found["carried"]["points"], (found[load]["points"][0] for load in loads)))
    difference = max(abs(carried["factor"] / traced["factor"] - 1) for carried, traced in pairs)
    same_kinds = all(carried["kind"] == traced["kind"] for carried, traced in pairs)
    if not (difference <= SAME and same_kinds):
        sys.exit(f"{case}: the carried points are not those traced from zero")
    carrying = found["carried"]["factorisations"]
    tracing = sum(found[load]["factorisations"] for load in loads)
    return [case, len(loads), carrying, tracing, carrying / tracing, f"{difference:.0e}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, default=1)
    ranks = parser.parse_args().ranks
    print_table(["model", "loads", "factorisations, carried", "each from zero", "ratio",
                 "largest difference in a factor"], [compare(case, ranks) for case in CASES])


if __name__ == "__main__":
    main()
