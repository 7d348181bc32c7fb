"""What the benchmarks share: timed runs of hone, generated models and Markdown tables.

HONE names the program and MPIEXEC its launcher. Files go under build/bench, or HONE_BENCH_DIR.
"""
import argparse
import csv
import json
import math
import os
import platform
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence

import yaml

ROOT = Path(__file__).resolve().parents[1]
HONE = Path(os.environ.get("HONE", ROOT / "build" / "hone")).resolve()
WORK = Path(os.environ.get("HONE_BENCH_DIR", ROOT / "build" / "bench")).resolve()
ROOF = ROOT / "tests" / "cases" / "core-roof.yaml"  # of 880 members
MPIEXEC = shlex.split(os.environ.get("MPIEXEC", "mpiexec --oversubscribe"))
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    **os.environ,
}


@dataclass
class Process:
    code: int
    wall: float  # seconds from start to exit
    cpu: float  # seconds, over all ranks
    peak_bytes: int  # resident memory of the largest rank
    log: Path


@dataclass
class Run(Process):
    out: Path
    summary: dict[str, Any]

    @property
    def analysis(self) -> dict[str, Any]:
        """The summary of the model's last analysis."""
        return list(self.summary["analyses"].values())[-1]

    @property
    def phases(self) -> dict[str, float]:
        """Seconds by phase, each on its slowest rank."""
        return self.summary["profile"]["seconds"]

    def by_rank(self, count: str) -> list[int]:
        """One of the profile's counts, such as members or peak_bytes, for each rank."""
        return [rank[count] for rank in self.summary["profile"]["ranks"]]

    def table(self, name: Optional[str] = None) -> dict[str, list[float]]:
        """The columns of NAME.csv; of the last analysis by default."""
        with open(self.out / f"{name or list(self.summary['analyses'])[-1]}.csv") as file:
            rows = list(csv.DictReader(file))
        return {column: [float(row[column]) for row in rows] for column in rows[0]}


def timed(command: Sequence[object], log: Path, expect: Optional[Sequence[int]] = (0,),
          environment: Optional[Mapping[str, str]] = None) -> Process:
    """Runs a whole process. An exit code outside `expect` ends the benchmark."""
    words = [str(word) for word in command]
    with open(log, "w") as file:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=file, stderr=file,
                                 env={**ENVIRONMENT, **(environment or {})})
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if expect is not None and child.returncode not in expect:
        sys.exit(f"{shlex.join(words)} ended with {child.returncode}:\n{log.read_text()[-2000:]}")
    return Process(child.returncode, wall, usage.ru_utime + usage.ru_stime,
                   usage.ru_maxrss * 1024, log)


def hone_run(model: Path, ranks: int = 1, options: Sequence[object] = (), *, program: Path = HONE,
             expect: Optional[Sequence[int]] = (0,),
             environment: Optional[Mapping[str, str]] = None) -> Run:
    """Times `hone run`. Earlier results of the model are removed, unless the run resumes them."""
    out = work_file(f"{model.stem}.out")
    if "--resume" not in options:
        shutil.rmtree(out, ignore_errors=True)
    launcher = [*MPIEXEC, "-n", ranks] if ranks > 1 else []
    process = timed([*launcher, program, "run", model, "--out", out, *options],
                    out.with_suffix(".log"), expect, environment)
    summary = out / "summary.json"
    return Run(**vars(process), out=out,
               summary=json.loads(summary.read_text()) if summary.exists() else {})


def work_file(name: str) -> Path:
    WORK.mkdir(parents=True, exist_ok=True)
    return WORK / name


def generate(name: str, *arguments: object) -> Path:
    """Writes NAME.yaml with `hone generate`."""
    path = work_file(f"{name}.yaml")
    with open(path, "w") as file:
        subprocess.run([str(HONE), "generate", *map(str, arguments)], stdout=file, check=True,
                       env=ENVIRONMENT)
    return path


def elastic_grid(bays: int, ends: str = "rigid", steps: int = 10) -> Path:
    """A square roof of 8 bays² members, stopped well before first yield."""
    return generate(f"{ends}-{bays}", "grid", "--bays", f"{bays}x{bays}", "--ends", ends,
                    "--steps", steps, "--elastic")


def median_run(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda run: run.wall)[len(runs) // 2]


def read_model(path: Path) -> dict[str, Any]:
    return yaml.load(path.read_text(), Loader=yaml.CSafeLoader)


def write_model(name: str, model: Mapping[str, Any]) -> Path:
    path = work_file(f"{name}.yaml")
    path.write_text(yaml.dump(model, Dumper=yaml.CSafeDumper, sort_keys=False,
                              default_flow_style=None))
    return path


def parse_cases(parser: argparse.ArgumentParser, names: Iterable[str]) -> argparse.Namespace:
    """Parses the command line, whose words choose `cases` among `names`; all by default."""
    known = list(names)
    parser.add_argument("cases", nargs="*", default=known, metavar="CASE", help=", ".join(known))
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in known]:
        parser.error(f"no case {unknown[0]}; there are {', '.join(known)}")
    return options


def hardware() -> str:
    info = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(": ")[1] for line in info if line.startswith("model name")]
    return f"{len(os.sched_getaffinity(0))} cores of {names[0] if names else platform.machine()}"


def cell_text(value: object) -> str:
    """Numbers to three figures, or to the unit if they are larger."""
    if isinstance(value, float):
        return "" if math.isnan(value) else format(value, ",.0f" if abs(value) >= 99.95 else "#.3g")
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [list(header), ["---"] * len(header), *([*map(cell_text, row)] for row in rows)]
    print("", *("| " + " | ".join(line) + " |" for line in lines), "", sep="\n", flush=True)
