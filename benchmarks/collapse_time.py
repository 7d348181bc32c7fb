"""Times `collapse` on the roof of 880 members against its 100-step `nonlinear` run, in turns."""
import argparse
from pathlib import Path

import common


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=25, help="the median counts")
    parser.add_argument("--against", type=Path, default=common.HONE,
                        help="another build of hone, for the nonlinear run")
    options = parser.parse_args()

    model = common.read_model(common.ROOF)
    analysis = {"name": "a", "type": "collapse", "load": model["analyses"][0]["load"]}
    collapse = common.write_model("roof-collapse", {**model, "analyses": [analysis]})
    stepped = common.write_model("roof-stepped", model)
    pairs = [(common.hone_run(stepped, program=options.against.resolve()),
              common.hone_run(collapse)) for _ in range(options.repeats)]
    runs = [common.median_run(column) for column in zip(*pairs)]
    print(f"On {common.hardware()}:")
    common.print_table(
        ["analysis", "release", "factor", "factorisations", "seconds", "ratio"],
        ([run.analysis["type"], run.summary["version"],
          f"{run.analysis.get('peak_factor') or run.analysis['factor']:.5g}",
          run.summary["profile"]["factorisations"], run.wall, run.wall / runs[0].wall]
         for run in runs))


if __name__ == "__main__":
    main()
