"""The nets of the benchmark, as .net text with a saved goal. The same arguments give the same net."""
import random
import re

from harness import job_shop


def goal(conditions):
    return "\nnt goal 1 {%s}\n" % " ".join(conditions)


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
    """Jobs can start again, so the net does not unfold."""
    return job_shop(jobs, machines, seed, 9) + "".join(f"tr again{j} j{j}_{machines} -> j{j}_0\n" for j in range(jobs))


def styled_shop(jobs, machines, seed, styles):
    """A job shop with any of: rework, breakdowns, set-ups, deadlines, no wait, blocking, monitor."""
    chance, lines = random.Random(seed), []
    states = range(3) if "set-ups" in styles else range(1)
    for m in range(machines):
        lines.append(f"pl m{m}_0 (1)")
        lines += [f"tr change{m}_{a}_{b} m{m}_{a} -> moving{m}_{a}_{b}\ntr changed{m}_{a}_{b} [{a + 2 * b + 3},{a + 2 * b + 3}] moving{m}_{a}_{b} -> m{m}_{b}"
                  for a in states for b in states if a != b]
        if "breakdowns" in styles:
            lines.append(f"tr fail{m} m{m}_0 -> down{m}\ntr mend{m} [9,9] down{m} -> m{m}_0")
    for j in range(jobs):
        lines.append(f"pl j{j}_0 (1)")
        route, held = [f"m{m}_{j % len(states)}" for m in chance.sample(range(machines), machines)], ""
        for i, machine in enumerate(route):
            d, keeps = chance.randint(2, 30), "blocking" in styles and i + 1 < machines
            lines.append(f"tr s{j}_{i} {'[0,0]' if 'no wait' in styles and i else ''} j{j}_{i} {machine} -> b{j}_{i} {held}")
            lines.append(f"tr e{j}_{i} [{d},{d}] b{j}_{i} -> j{j}_{i + 1} {'' if keeps else machine}")
            held = machine if keeps else ""
            if "no wait" in styles and i:
                lines.append(f"tr spoil{j}_{i} ]0,1] j{j}_{i} -> scrap")
        if "rework" in styles:
            lines.append(f"tr redo{j} [2,w[ j{j}_{machines} -> j{j}_1")
        if "deadlines" in styles and j % 3 == 0:
            lines.append(f"pl due{j} (1)\ntr late{j} [{26 * machines + 4 * j},{26 * machines + 4 * j}] due{j} j{j}_{machines}?-1 -> missed")
    if "monitor" in styles:
        lines.append("pl beat (1)\ntr tick [7,7] beat -> beat log\ntr clear [20,20] log** ->\nnt safe 1 off")
    if {"deadlines", "no wait"} & set(styles):
        lines.append("nt semantics 1 strong")
    return "\n".join(lines) + goal([f"j{j}_{machines}" for j in range(jobs)] + ["!missed"] * ("deadlines" in styles))


def robot_cell(lot, seed):
    """Three kinds of part pass from robot to machine to robot with no buffer. Machines have two units."""
    chance, lines = random.Random(seed), [f"pl r{r} (1)" for r in range(3)] + [f"pl m{m} (2)" for m in range(3)]
    for j in range(3):
        route = [f"r{j}", f"m{j}", f"r{(j + 1) % 3}", f"m{(j + 2) % 3}", f"r{(j + 2) % 3}"]
        lines.append(f"pl j{j}_0 ({lot})")
        for i, (frees, takes) in enumerate(zip([""] + route, route + [""])):
            d = chance.randint(2, 9)
            lines.append(f"tr t{j}_{i} j{j}_{i} {takes} -> {f'b{j}_{i}' if takes else f'done{j}'} {frees}")
            lines += [f"tr e{j}_{i} [{d},{d}] b{j}_{i} -> j{j}_{i + 1}"] * bool(takes)
    return "\n".join(lines) + "\nnt servers 1 many" + goal(f"done{j}>={lot}" for j in range(3))


def fischer(processes):
    """The protocol is right, so the goal cannot be reached."""
    wipe = "free** " + " ".join(f"owner{i}**" for i in range(processes))
    return "pl free (1)\nnt semantics 1 strong\nnt safe 1 off\n" + "".join(
        f"pl idle{i} (1)\ntr look{i} idle{i} free?1 -> writing{i}\ntr write{i} [0,2] writing{i} {wipe} -> waiting{i} owner{i}\n"
        f"tr enter{i} [3,w[ waiting{i} owner{i}?1 -> inside{i}\ntr retry{i} waiting{i} owner{i}?-1 -> idle{i}\n"
        f"tr leave{i} inside{i} {wipe} -> idle{i} free\n" for i in range(processes)) + goal(["+".join(f"inside{i}" for i in range(processes)) + ">=2"])


def philosophers(seats):
    """One takes the forks in the other order, so there is no deadlock."""
    forks = [sorted((i, (i + 1) % seats)) for i in range(seats)]
    return "".join(f"pl thinks{i} (1)\npl fork{i} (1)\ntr first{i} thinks{i} fork{a} -> holds{i}\ntr second{i} holds{i} fork{b} -> eats{i}\n"
                   f"tr rise{i} eats{i} -> thinks{i} fork{a} fork{b}\n" for i, (a, b) in enumerate(forks)) + goal(["deadlock"])


def preemptive_tasks(count):
    """Periodic, in the order of their priorities."""
    periods = (10, 20, 20, 40, 40, 80, 80, 160, 160, 320)[:count]
    return "nt semantics 1 strong\nnt safe 1 off\n" + "".join(
        f"tr release{i} [{period},{period}] -> ready{i}\n"
        f"tr end{i} [{1 + i // 3},{2 + i // 2}] ready{i} {' '.join(f'ready{k}!-1' for k in range(i))} ->\n" for i, period in enumerate(periods))


def scrambled(text, seed=1):
    """The same net, with other names and its lines in another order."""
    chance = random.Random(seed)
    names = sorted(set(re.findall(r"\b[a-z]+\d\w*", text)))
    renamed = dict(zip(names, (f"n{i}" for i in chance.sample(range(len(names)), len(names)))))
    lines = re.sub(r"\b[a-z]+\d\w*", lambda name: renamed[name[0]], text).splitlines()
    chance.shuffle(lines)
    return "\n".join(lines) + "\n"


def tangle(nodes, seed=1):
    """A ring with arcs across it, near and far."""
    chance, half, lines = random.Random(seed), nodes // 2, ["pl p0 (1)"]
    for i in range(half):
        near = f"p{min(half - 1, max(0, i + chance.randint(-9, 9)))}" if chance.random() < 0.4 else ""
        far = f"p{chance.randrange(half)}" if chance.random() < 0.25 else ""
        lines.append(f"tr t{i} p{i} {near} -> p{(i + 1) % half} {far}")
    return "\n".join(lines) + "\n"


def wide(size):
    return "".join(f"tr t{i} [1,{2 + i % 5}] p{i} -> q{i}\npl p{i} (1)\n" for i in range(size)) + goal(f"q{i}" for i in range(size))


def deep(size):
    return "pl p0 (1)\n" + "".join(f"tr t{i} [1,{2 + i % 5}] p{i} -> p{i + 1}\n" for i in range(size)) + goal([f"p{size}"])


def hub(size):
    return "pl m (1)\n" + "".join(f"tr t{i} p{i} m -> b{i}\ntr e{i} [1,2] b{i} -> q{i} m\npl p{i} (1)\n" for i in range(size)) + goal(
        f"q{i}" for i in range(size))
