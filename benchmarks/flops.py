"""The member kernel's share of one core's peak flop rate, on x86-64. Needs valgrind.

Callgrind counts how often each instruction runs. Only the kernel has 256-bit arithmetic, so those
instructions give its flops, and a native run of the same model gives its time.
"""
import re
import subprocess
from collections import Counter
from pathlib import Path

import common

ARITHMETIC = re.compile(r"v(?P<fused>fn?m(add|sub)\d+)?(mul|add|sub|div|sqrt)?pd$")


def executions(profile: Path) -> Counter[int]:
    """How often the instruction at each address of hone ran."""
    counts: Counter[int] = Counter()
    in_hone = is_call = False
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            in_hone = line[3:] == str(common.HONE)
        elif line.startswith("0x") and in_hone and not is_call:
            address, count = line.split()
            counts[int(address, 16)] += int(count)
        is_call = line.startswith("calls=")
    return counts


def count_instructions(model: Path) -> Counter[str]:
    """The kernel's flops, and its vector instructions that do arithmetic or only move data."""
    profile = common.work_file("callgrind.out")
    common.timed(["valgrind", "--tool=callgrind", "--dump-instr=yes", "--dump-line=no",
                  "--compress-pos=no", "--compress-strings=no", f"--callgrind-out-file={profile}",
                  common.HONE, "run", model, "--out", common.work_file("counted.out"),
                  "--overwrite"], common.work_file("callgrind.log"))
    counts = executions(profile)
    listing = subprocess.run(["objdump", "-d", "--no-show-raw-insn", str(common.HONE)],
                             capture_output=True, text=True, check=True).stdout
    totals: Counter[str] = Counter()
    for address, name in re.findall(r"^ *([0-9a-f]+):\t(\w+) .*%ymm", listing, re.MULTILINE):
        runs, match = counts[int(address, 16)], ARITHMETIC.match(name)
        totals["arithmetic" if match else "other"] += runs
        totals["flops"] += runs * (8 if match["fused"] else 4) if match else 0
    return totals


def peak_rate(lanes: int) -> float:
    program = common.work_file("peak")
    subprocess.run(["cc", "-O2", "-march=native", "-ffp-contract=fast", f"-DLANES={lanes}",
                    f"-I{common.ROOT / 'src'}", "-o", str(program),
                    str(Path(__file__).with_name("peak.c")), "-lm"], check=True)
    return float(subprocess.run([str(program)], capture_output=True, check=True).stdout)


def main() -> None:
    model = common.generate("flops", "grid", "--bays", "10x11", "--elastic", "--steps", 20)
    totals = count_instructions(model)
    run = min((common.hone_run(model) for _ in range(5)), key=lambda run: run.phases["members"])
    rate, peak = totals["flops"] / run.phases["members"], peak_rate(run.summary["profile"]["lanes"])
    print(f"On {common.hardware()}:")
    common.print_table(
        ["kernel, Gflop/s", "peak, Gflop/s", "share", "flops an arithmetic instruction",
         "other vector instructions for each"],
        [[rate / 1e9, peak / 1e9, f"{rate / peak:.0%}", totals["flops"] / totals["arithmetic"],
          totals["other"] / totals["arithmetic"]]])


if __name__ == "__main__":
    main()
