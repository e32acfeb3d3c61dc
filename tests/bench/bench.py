"""The benchmark: `make bench`, or `make bench BENCH='--nets FOLDER --seconds 60 engines'`.

It makes its own nets. Each further net needs a saved goal. Times are wall-clock and include
starting the program; memory is the peak of the program or its solver, whichever is larger.
"""
import argparse
import ctypes
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS / "scripts"), str(TESTS / "terminal")]
from harness import PROGRAM, job_shop, rings  # noqa: E402
from pseudo import Pseudo  # noqa: E402

BECOME_SUBREAPER = 36


def flexible_shop(jobs, operations, machines, lot, seed):
    chance, lines = random.Random(seed), [f"pl m{m} (1)" for m in range(machines)]
    for j in range(jobs):
        lines.append(f"pl j{j}_0 ({lot})")
        for i in range(operations):
            for m in chance.sample(range(machines), 1 if lot > 1 else 2):
                d = chance.randint(2, 20)
                lines.append(f"tr s{j}_{i}_{m} j{j}_{i} m{m} -> b{j}_{i}_{m}\ntr e{j}_{i}_{m} [{d},{d}] b{j}_{i}_{m} -> j{j}_{i + 1} m{m}")
    return "\n".join(lines) + "\nnt goal 1 {%s}\n" % " ".join(f"j{j}_{operations}={lot}" for j in range(jobs))


def project(tasks, seed):
    chance, lines = random.Random(seed), ["pl crew (6)", "pl tools (5)"]
    links = [(a, b) for b in range(tasks) for a in chance.sample(range(b), min(b, chance.randint(0, 2)))]
    for t in range(tasks):
        d, needs = chance.randint(1, 9), f"crew*{chance.randint(1, 3)} tools*{chance.randint(1, 3)}"
        before, after = (" ".join(f"l{a}_{b}" for a, b in links if (a, b)[side] == t) for side in (1, 0))
        lines.append(f"pl todo{t} (1)\ntr s{t} todo{t} {before} {needs} -> b{t}\ntr e{t} [{d},{d}] b{t} -> done{t} {after} {needs}")
    return "\n".join(lines) + "\nnt goal 1 {%s}\n" % " ".join(f"done{t}" for t in range(tasks))


def cyclic_shop(jobs, machines, seed):
    """Jobs can start again, so the net does not unfold, and zones must do."""
    return job_shop(jobs, machines, seed, 9) + "".join(f"tr again{j} j{j}_{machines} -> j{j}_0\n" for j in range(jobs))


def measure(net, commands):
    """Seconds, megabytes, and the last answer."""
    began = time.monotonic()
    # A child forked from Python would count Python's memory, so a shell forks it and we adopt it.
    words = ["sh", "-c", '"$@" &', "sh", PROGRAM, "--json", str(net), "-c", commands]
    last = subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1]
    usage = os.wait4(-1, 0)[2]
    return time.monotonic() - began, usage.ru_maxrss / 1024, json.loads(last)


def outcome(net, command):
    seconds, megabytes, answer = measure(net, command)
    if not answer["ok"]:
        return "not its class"
    value = answer.get("duration", "") + ("" if answer["status"] != "feasible" else "/" + answer["lower_bound"])
    return f"{seconds:5.2f} {megabytes:3.0f} {answer['status'][:3]} {value}"


def engines(folder, options):
    """Each works alone. With K all three answer the same question; without it the programs raise K."""
    made = (("shop 3x2", job_shop(3, 2, 1, 9), 8), ("shop 3x3", job_shop(3, 3, 1, 9), 12), ("shop 4x4", job_shop(4, 4, 1, 9), 20),
            ("shop 6x6", job_shop(6, 6, 1), 0), ("shop 10x10", job_shop(10, 10, 1), 0), ("shop 15x15", job_shop(15, 15, 1), 0),
            ("shop 50x15", job_shop(50, 15, 1), 0), ("flexible 10x5", flexible_shop(10, 5, 6, 1, 1), 0), ("lots 4x8", flexible_shop(4, 3, 3, 8, 1), 0),
            ("project 30", project(30, 1), 0), ("cyclic 6x6", cyclic_shop(6, 6, 1), 0))
    nets = []
    for number, (name, text, steps) in enumerate(made):
        (folder / f"{number}.net").write_text(text)
        nets.append((name, folder / f"{number}.net", steps))
    nets += [(net.stem, net, 0) for net in (sorted(options.nets.glob("*.net")) if options.nets else [])]
    print(f"seconds, MB, status, duration/bound; timeout {options.seconds} s")
    print(f"{'net':14}{'K':>3}  {'paper':19}{'ip':19}search")
    for name, net, steps in nets:
        question = f"reach timeout {options.seconds}" + (f" steps {steps}" if steps else "")
        cells = [outcome(net, f"{question} using {engine}") for engine in ("paper alone", "ip alone", "search")]
        print(f"{name:14}{steps or '':>3}  " + "".join(f"{cell:18} " for cell in cells).rstrip(), flush=True)


def exploring(folder, options):
    (folder / "rings.net").write_text(rings(16, size=4))
    nets = [folder / "rings.net"] + options.explore
    print(f"{'net':14}{'classes':>10}{'edges':>10}{'seconds':>9}{'MB':>6}   untimed: markings, seconds")
    for net in nets:
        seconds, megabytes, graph = measure(net, "set semantics strong; set safe off; explore")
        plain_seconds, _, plain = measure(net, "set safe off; explore untimed")
        print(f"{net.stem:14}{graph['classes']:10}{graph['edges']:10}{seconds:9.2f}{megabytes:6.0f}   {plain['markings']}, {plain_seconds:.2f}", flush=True)


def growth(folder, _):
    print(f"{'transitions':>12}{'load ms':>9}{'save ms':>9}{'edit ms':>9}{'10^5 moves s':>14}{'10^6 moves s':>14}{'MB':>6}")
    for size in (1000, 10000, 100000):
        net = folder / "rings.net"
        net.write_text(rings(size) + "nt semantics 1 strong\n")
        load = min(measure(net, "set timeout")[0] for _ in range(5))
        save, edit = ((measure(net, pair * 10)[0] - load) / 20 for pair in ("save;save;", "interval t1 [1,9];undo;"))
        short, long = (measure(net, f"run {moves} seed 1") for moves in (10 ** 5, 10 ** 6))
        print(f"{size:12}{load * 1000:9.0f}{save * 1000:9.1f}{edit * 1000:9.1f}{short[0] - load:14.2f}{long[0] - load:14.2f}{long[1]:6.0f}", flush=True)


def processor_ticks(pid):
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]))


def keys(folder, _):
    """From a key to the last byte of its answer."""
    kinds = (("select", "jk"), ("fire", "\r"), ("back, forward", "hl"), ("pane", "\t"), ("edit, undo", ("e[1,99]\r", "u")))
    print(f"{'median (worst) ms':26}" + "".join(f"{name:>15}" for name, _ in kinds) + "   idle CPU")
    for size, moves in ((10, 0), (10000, 0), (100000, 0), (10000, 10 ** 6)):
        (folder / "rings.net").write_text(rings(size) + "nt semantics 1 strong\n")
        terminal = Pseudo(["rings.net", "-c", f"run {moves} seed 1" if moves else "info", "--view"], folder, {**os.environ, "HOME": str(folder), "LC_ALL": "C.UTF-8"})
        while b"Timeline" not in terminal.output:
            terminal.read(1)
        cells = []
        for _, presses in kinds:
            times = []
            for turn in range(4 if moves and len(presses[0]) > 1 else 40):
                *before, key = presses[turn % len(presses)]
                terminal.send("".join(before))
                terminal.drain(0.1 if before else 0.03)
                began = time.perf_counter()
                terminal.send(key)
                last = terminal.read(30) and time.perf_counter()
                while terminal.read(0.03):
                    last = time.perf_counter()
                times.append((last - began) * 1000)
            cells.append(f"{statistics.median(times):.1f} ({max(times):.1f})")
        ticks = processor_ticks(terminal.process.pid)
        terminal.drain(2)
        idle = processor_ticks(terminal.process.pid) - ticks
        terminal.close()
        print(f"{size:6} tr, {moves:7} moves  " + "".join(f"{cell:>15}" for cell in cells) + f"   {idle} ticks", flush=True)


PARTS = {"engines": engines, "explore": exploring, "growth": growth, "keys": keys}

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("parts", nargs="*", help=", ".join(PARTS) + "; all by default")
parser.add_argument("--nets", type=Path, help="a folder of further .net files for the engines")
parser.add_argument("--explore", type=Path, action="append", default=[], help="a further net to explore")
parser.add_argument("--seconds", type=int, default=10, help="the engines' timeout")
arguments = parser.parse_args()
if set(arguments.parts) - set(PARTS):
    parser.error("the parts are " + ", ".join(PARTS))
ctypes.CDLL(None).prctl(BECOME_SUBREAPER, 1, 0, 0, 0)
with tempfile.TemporaryDirectory() as scratch:
    for part in arguments.parts or PARTS:
        PARTS[part](Path(scratch), arguments)
        print()
