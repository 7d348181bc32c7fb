"""Runs the reference cases and prints the verification table, or puts it in a page."""
import argparse
import pathlib
import sys
import tempfile

import yaml

from reference_cases import CASES, find_cases

TABLE_HEADING = "## Results\n"
COLUMNS = ["case", "quantity", "reference", "hone", "difference", "allowed", "source"]


def table_row(cells):
    return "| " + " | ".join(cells) + " |"


def case_rows(case, comparisons, source_number):
    title = yaml.safe_load((CASES / f"{case.name}.yaml").read_text())["title"]
    lead, source = f"`{case.name}`: {title}", str(source_number)
    for each in comparisons:
        found = each.found if each.passed else f"**{each.found} (fails)**"
        yield table_row([lead, f"`{each.quantity}`", each.reference, found, each.difference,
                         each.allowed, source])
        lead = source = ""


def results_text(results):
    sources = list(dict.fromkeys(case.answer["source"] for case, _ in results))
    lines = [table_row(COLUMNS), table_row(["---"] * len(COLUMNS))]
    for case, comparisons in results:
        lines += case_rows(case, comparisons, sources.index(case.answer["source"]) + 1)
    lines += ["", "## Sources", ""]
    lines += [f"{number}. {source}" for number, source in enumerate(sources, 1)]
    return f"{TABLE_HEADING}\n" + "\n".join(lines) + "\n"


def run_cases(pattern, ranks):
    with tempfile.TemporaryDirectory() as folder:
        for case in find_cases(pattern):
            if case.answer["checks"]:
                print(f"running {case.name}", file=sys.stderr)
                yield case, case.compare(pathlib.Path(folder), ranks)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="*", help="the cases to run, as 'core-*'")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--write", type=pathlib.Path, metavar="PAGE",
                        help=f"replace this page from its heading '{TABLE_HEADING.strip()}' on")
    options = parser.parse_args()
    results = list(run_cases(options.pattern, options.ranks))
    if not results:
        parser.error(f"no case with a numerical answer matches {options.pattern}")
    if options.write:
        introduction = options.write.read_text().partition(TABLE_HEADING)[0]
        options.write.write_text(introduction + results_text(results))
    else:
        print(results_text(results), end="")
    return 0 if all(each.passed for _, comparisons in results for each in comparisons) else 1


if __name__ == "__main__":
    sys.exit(main())
