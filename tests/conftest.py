"""Gives each of pytest's workers cores of its own.

A waiting rank yields its core. Beside another worker's busy process it loses a whole time slice
each time; among the ranks of its own run it gets the core back at once.
"""
import os

if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    cores = sorted(os.sched_getaffinity(0))
    share = int(os.environ["PYTEST_XDIST_WORKER_COUNT"])
    os.sched_setaffinity(0, cores[int(worker[2:]) % min(share, len(cores))::share])
    os.environ["OMPI_MCA_hwloc_base_binding_policy"] = "none"
