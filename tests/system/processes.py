"""A run in the background, which a test can signal or kill."""
import os
import pathlib
import select
import signal
import subprocess
import time

import running


class Background:
    def __init__(self, *arguments, ranks=1):
        self.process = subprocess.Popen(
            running.command("run", *arguments, ranks=ranks), env=running.ENVIRONMENT, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def wait_until(self, condition):
        """False if the run ends first."""
        limit = time.monotonic() + 300
        while self.process.poll() is None:
            if condition():
                return True
            assert time.monotonic() < limit
            time.sleep(0.0002)
        return False

    def finish(self):
        """The exit code and all that was printed."""
        output, _ = self.process.communicate(timeout=300)
        return self.process.returncode, output

    def kill(self):
        """SIGKILL for the ranks and their launcher, as when a scheduler ends a job."""
        if self.process.poll() is not None:
            return
        handles = []
        for pid in self.children():
            try:
                handles.append(os.pidfd_open(pid))
                signal.pidfd_send_signal(handles[-1], signal.SIGKILL)
            except ProcessLookupError:
                pass
        self.process.kill()
        self.process.wait()
        for handle in handles:
            select.select([handle], [], [], 60)
            os.close(handle)

    def children(self):
        found = []
        for path in pathlib.Path("/proc").glob("[0-9]*/stat"):
            try:
                if int(path.read_text().rpartition(")")[2].split()[1]) == self.process.pid:
                    found.append(int(path.parent.name))
            except OSError:
                pass
        return found
