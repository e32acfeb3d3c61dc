"""The benchmark: `make bench`, or `make bench BENCH='--nets FOLDER --seconds 60 engines'`.

It makes its own nets. Each further net needs a saved goal. Times are wall-clock and include
starting the program; memory is the peak of the program or its solver, whichever is larger.
"""
import argparse
import ctypes
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS / "scripts"), str(TESTS / "terminal")]
import families  # noqa: E402
from harness import PROGRAM, job_shop, rings  # noqa: E402
from pseudo import Pseudo  # noqa: E402

BECOME_SUBREAPER = 36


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
            ("shop 50x15", job_shop(50, 15, 1), 0), ("flexible 10x5", families.flexible_shop(10, 5, 6, 1, 1), 0), ("lots 4x8", families.flexible_shop(4, 3, 3, 8, 1), 0),
            ("project 30", families.project(30, 1), 0), ("lots 2x2", families.flexible_shop(2, 2, 2, 2, 1), 16), ("project 6", families.project(6, 1), 12))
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


def styles(folder, options):
    """The search on scrambled nets, with one thread as the baseline."""
    shops = ([], ["rework"], ["breakdowns", "monitor"], ["set-ups"], ["deadlines"], ["no wait"], ["blocking"], ["rework", "deadlines", "monitor"], ["set-ups", "rework"])
    made = [(", ".join(kinds) or "plain", families.styled_shop(8, 6, 1, kinds)) for kinds in shops]
    made += [("restarts 10x10", families.cyclic_shop(10, 10, 1)), ("robot cell 3x3", families.robot_cell(3, 1)),
             ("Fischer 10", families.fischer(10)), ("philosophers 12", families.philosophers(12))]
    print(f"{'net':28}{'one thread':22}all cores")
    for name, text in made:
        (folder / "style.net").write_text(families.scrambled(text))
        cells = [outcome(folder / "style.net", f"set threads {threads}; reach timeout {options.seconds}") for threads in (1, 0)]
        print(f"{name:28}{cells[0]:22}{cells[1]}", flush=True)


def responses(folder, options):
    """The last task's response, beside the time to explore the same net."""
    print(f"{'tasks':>5}{'explore s':>11}{'delay s':>9}{'MB':>5}  shortest, longest")
    for count in (6, 8, 10):
        (folder / "tasks.net").write_text(families.preemptive_tasks(count))
        exploring_seconds = measure(folder / "tasks.net", f"explore timeout {options.seconds}")[0]
        seconds, megabytes, answer = measure(folder / "tasks.net", f"delay from fires release{count - 1} to fires end{count - 1} timeout {options.seconds}")
        found = f"{answer['shortest']}, {answer['longest']}" if answer["complete"] else "unknown"
        print(f"{count:5}{exploring_seconds:11.2f}{seconds:9.2f}{megabytes:5.0f}  {found}", flush=True)


def layout(folder, _):
    print(f"{'net':10}{'nodes':>6}{'load s':>8}{'draw s':>8}")
    for name, text in (("tangle", families.tangle(100)), ("shop", job_shop(5, 5, 1)), ("tangle", families.tangle(1000)), ("shop", job_shop(16, 15, 1))):
        (folder / "drawn.net").write_text(text)
        seconds, _, picture = measure(folder / "drawn.net", "draw width 160")
        load, _, info = measure(folder / "drawn.net", "info")
        print(f"{name:10}{info['places'] + info['transitions']:6}{load:8.2f}{seconds:8.2f}" + ("" if picture["whole"] else "  in part"), flush=True)


EVERY_COMMAND = """set timeout 1; info; show; show t1; state; why t1; fire t0; back; forward; wait 1; reset; run 300 seed 1; trace; timeline run;
critical; goto 0; export run a.svg; export run a.csv; export run a.json; export run a.scn; export run a.fs; replay a.scn; interval t1 [0,9]; undo; redo;
mark p1 1; undo; tr x p0 -> y; pl z; arc z x; pr x > t1; remove x; rename p0 pp; undo; scale 2; goal all(p*); undo; expect any(*); draw; draw t1;
move t1 left; arrange; save a.net; save a.ndr; save a.pnml; load a.pnml force; load a.ndr force; load shape.net force; reload; reach; timeline; follow;
slack; export tasks a.csv; interval t1 +1; reach; answers; compare; recall 1; undo; interval t* *2; undo; mark p* 0; undo; show t*; remove t1*; undo;
sweep interval t1 1..2; sweep mark p0 1..2; sweep; why goal by 0; places; transitions; enabled; fire; why; mark p1 1 now; goto date 1; reset;
always !p1; eventually; delay; check; invariants; explore; explore untimed; classes; export a.aut; export graph a.dot; export net b.dot;
export a.lp steps 2; export a.mps steps 2 using paper; set rules tina; check; explore; run 300; state; reset; run until; timeline"""


def shapes(folder, _):
    """Each command in turn, with a timeout of 1 s for the long jobs. Building makes the net by commands."""
    commands = [command.strip() for command in EVERY_COMMAND.split(";")]
    print(f"{'net':6}{'size':>7}{'load s':>8}{'build s':>9}{'all s':>7}  the slowest command")
    for shape in (families.wide, families.deep, families.hub):
        for size in (5000, 50000):
            (folder / "shape.net").write_text(shape(size))
            (folder / "build.fs").write_text("new\n" + shape(size).partition("nt goal")[0])
            build = measure(folder / "shape.net", f"source {folder / 'build.fs'}")[0]
            words = [PROGRAM, "--json", "-k", "shape.net"] + [word for command in commands for word in ("-c", command)]
            with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE) as process:
                dates = [time.monotonic()] + [time.monotonic() for _ in process.stdout]
            times = [later - earlier for earlier, later in zip(dates, dates[1:])]
            slowest, name = max(zip(times[1:], commands))
            print(f"{shape.__name__:6}{size:7}{times[0]:8.2f}{build:9.1f}{sum(times):7.1f}  {name}, {slowest:.1f} s", flush=True)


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
        while b"Transitions" not in terminal.output:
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
                while terminal.read(0.3 if moves and len(presses[0]) > 1 else 0.03):
                    last = time.perf_counter()
                times.append((last - began) * 1000)
            cells.append(f"{statistics.median(times):.1f} ({max(times):.1f})")
        ticks = processor_ticks(terminal.process.pid)
        terminal.drain(2)
        idle = processor_ticks(terminal.process.pid) - ticks
        terminal.close()
        print(f"{size:6} tr, {moves:7} moves  " + "".join(f"{cell:>15}" for cell in cells) + f"   {idle} ticks", flush=True)


PARTS = {"engines": engines, "styles": styles, "responses": responses, "explore": exploring, "growth": growth, "shapes": shapes,
         "layout": layout, "keys": keys}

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
