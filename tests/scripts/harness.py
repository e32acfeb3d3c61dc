"""What the script tests, the terminal tests and the benchmark share."""
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("FIRESTEP", ROOT / "build" / "firestep")).resolve())
SANITIZED = "ASAN_OPTIONS" in os.environ
SKIPPED = 77


def job_shop(jobs, machines, seed, longest=99):
    """A random job shop, with its goal saved."""
    chance, lines = random.Random(seed), []
    for j in range(jobs):
        lines.append(f"pl j{j}_0 (1)")
        for i, m in enumerate(chance.sample(range(machines), machines)):
            d = chance.randint(1, longest)
            lines.append(f"tr start{j}_{i} [0,w[ j{j}_{i} m{m} -> j{j}_busy{i}")
            lines.append(f"tr end{j}_{i} [{d},{d}] j{j}_busy{i} -> j{j}_{i + 1} m{m}")
    lines += [f"pl m{m} (1)" for m in range(machines)]
    return "\n".join(lines) + "\nnt goal 1 {%s}\n" % " ".join(f"j{j}_{machines}" for j in range(jobs))


def rings(transitions, size=10):
    """Many small cycles, each with a token."""
    lines = []
    for t in range(transitions):
        first = t // size * size
        lines.append(f"tr t{t} [{1 + t % 3},{4 + t % 5}] p{t} -> p{first + (t + 1) % size}")
    return "\n".join(lines + [f"pl p{p} (1)" for p in range(0, transitions, size)]) + "\n"


def children_of(pid):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                found.append(int(stat.parent.name))
        except OSError:
            pass
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def eventually(condition, complaint=lambda: "", seconds=60):
    """Waits for a condition. The limit only turns a hang into a failure."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > end:
            raise AssertionError("still not so: " + complaint())
        time.sleep(0.02)
    return result


class Case(unittest.TestCase):
    """Each test has a folder of its own, which is also its home."""

    maxDiff = None

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(prefix="firestep-test-"))
        self.addCleanup(shutil.rmtree, self.folder)
        dropped = ("NO_COLOR", "COLUMNS", "LINES", "VISUAL", "EDITOR", "XDG_STATE_HOME", "XDG_CONFIG_HOME", "TMUX", "INPUTRC")
        self.env = {k: v for k, v in os.environ.items() if k not in dropped}
        self.env.update(HOME=str(self.folder), TMPDIR=str(self.folder), LC_ALL="C.UTF-8")

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def example(self, name):
        return self.write(name + ".net", (ROOT / "nets" / f"{name}.net").read_bytes())

    def start(self, *words, env=None, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([PROGRAM, *words], cwd=self.folder, env={**self.env, **(env or {})}, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def run_program(self, *words, status=0, feed=None, **options):
        """Standard output and standard error."""
        if feed is not None:
            options["stdin"] = subprocess.PIPE
        process = self.start(*words, **options)
        out, err = ((stream or b"").decode() for stream in process.communicate(feed, timeout=300))
        self.assertEqual(process.returncode, status, out + err)
        return out, err

    def ask(self, net, *commands, status=0, **options):
        """The JSON answers, the load's first."""
        words = [word for command in commands for word in ("-c", command)]
        out, _ = self.run_program("--json", "-k", net, *words, status=status, **options)
        return [json.loads(line) for line in out.splitlines()]

    def tool(self, *words):
        if not shutil.which(words[0]):
            self.skipTest(f"{words[0]} is not installed")
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=300)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout


def main(*needs):
    for tool in needs:
        if not shutil.which(tool):
            print(f"{tool} is not installed")
            sys.exit(SKIPPED)
    unittest.main(verbosity=2)
