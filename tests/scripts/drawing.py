"""The drawing, read as a person would: from its characters alone."""
import collections
import os
import random
import re
import sys

from harness import Case, job_shop, main, rings

NETS = int(60 * float(os.environ.get("FIRESTEP_EFFORT", 1)))
sys.setrecursionlimit(20000)
LEFT, RIGHT, UP, DOWN = (-1, 0), (1, 0), (0, -1), (0, 1)
ARMS = {"─": (LEFT, RIGHT), "│": (UP, DOWN), "╭": (RIGHT, DOWN), "╮": (LEFT, DOWN), "╰": (UP, RIGHT), "╯": (UP, LEFT),
        "┬": (LEFT, RIGHT, DOWN), "┴": (LEFT, RIGHT, UP), "├": (UP, DOWN, RIGHT), "┤": (UP, DOWN, LEFT)}
HEADS = {"▶": "*", "◀": "*", "▲": "*", "▼": "*", "•": "?", "○": "?-", "■": "!", "□": "!-", "◆": "**"}


def read_arcs(lines):
    """Follows each line that leaves a box to the heads at its ends."""
    cells = {(x, y): sign for y, line in enumerate(lines) for x, sign in enumerate(line)}
    boxes = {(x, y): found[1] for y, line in enumerate(lines) for found in re.finditer(r"[(\[][^a-z]*?([a-z]\w*) ?[)\]]", line) for x in range(*found.span())}

    def follow(x, y, way, weight):
        x, y = x + way[0], y + way[1]
        sign = " " if (x, y) in boxes else cells.get((x, y), " ")
        back = (-way[0], -way[1])
        if sign in HEADS:
            target = boxes.get((x + way[0], y + way[1]))
            return [(target, HEADS[sign], int(weight or 1))] if target else []
        if sign.isdigit():
            rest = re.match(r"\d+", lines[y][x:])[0]
            return follow(x, y, way, sign + weight if way == LEFT else weight + (sign if way == RIGHT else rest))
        if sign == "│" and way in (LEFT, RIGHT):
            return follow(x, y, way, weight)
        ways = ARMS[sign] if back in ARMS.get(sign, ()) else ()
        return [end for arm in ways if arm != back for end in follow(x, y, arm, weight)]

    def leaves(x, y, way):
        sign = cells.get((x + way[0], y + way[1]), " ")
        # Of a number beside an upright line, only the first digit lies on the line.
        is_weight = sign.isdigit() and (way in (LEFT, RIGHT) or not cells.get((x - 1, y + way[1]), " ").isdigit())
        return is_weight or (-way[0], -way[1]) in ARMS.get(sign, ())

    return collections.Counter((name, *end) for (x, y), name in boxes.items() for way in (LEFT, RIGHT, UP, DOWN)
                               if leaves(x, y, way) for end in follow(x, y, way, ""))


def random_net(chance):
    size, arcs = chance.choice((2, 5, 10, 20, 45, 120)), {}
    for t in range(size):
        for _ in range(chance.randint(2, 4)):
            place = f"p{chance.choice((0, (t + chance.randint(0, 3)) % size, (t + 1) % size, chance.randrange(size)))}"
            kind = chance.choice(["*"] * 6 + ["out"] * 8 + ["?", "?-", "!", "!-", "**"])
            ends = (f"t{t}", place, "*") if kind == "out" else (place, f"t{t}", kind)
            arcs[ends] = 1 if kind == "**" else chance.choice([1] * 8 + [2, 7])
    lines = [f"tr {a} -> {b}*{w}" if a[0] == "t" else f"tr {b} {a}{kind}{'' if kind == '**' else w} ->" for (a, b, kind), w in arcs.items()]
    return "\n".join(lines + [f"pl p{p} ({chance.randint(1, 12)})" for p in range(0, size, 4)]), arcs


class Drawing(Case):
    def test_the_arcs_can_be_read_back(self):
        for seed in range(NETS):
            chance = random.Random(seed)
            text, arcs = random_net(chance)
            width = chance.choice((60, 100, 200))
            script = (f"draw width {width}", "move t0 down", "move t1 right", "draw width 9999")
            answers = self.ask(self.write("n.net", text), *script)
            self.assertLessEqual(max(map(len, answers[1]["lines"])), width)
            for answer in answers[1], answers[4]:
                read, drawn = read_arcs(answer["lines"]), "\n".join(answer["lines"])
                self.assertEqual(sorted(arc[:3] for arc in read.elements()), sorted(arcs), f"seed {seed}\n{drawn}")
                # A weight for which there was no room is listed under the picture.
                self.assertLessEqual({arc[3] for arc in read if arc[3] != arcs[arc[:3]]}, {1}, f"seed {seed}\n{drawn}")

    def places(self, answer):
        return {node["name"]: (node["x"], node["y"]) for node in answer["nodes"]}

    def test_weights_and_tokens_show(self):
        lines = self.ask(self.write("n.net", "tr t p*12 -> q*3 pl p (15)"), "draw")[1]["lines"]
        self.assertRegex("\n".join(lines), r"\(15 p\)─*12─*▶\[▸ t\]─*3─*▶\( q \)")

    def test_a_job_is_in_line_and_jobs_are_alike(self):
        at = self.places(self.ask(self.write("n.net", job_shop(8, 3, 1)), "draw width 300")[1])
        for job in range(8):
            chain = [at[f"j{job}_{i}"] for i in range(4)]
            self.assertEqual(chain, [(at[f"j0_{i}"][0], chain[0][1]) for i in range(4)])
            self.assertEqual(chain, sorted(chain))

    def test_the_authors_arrangement_is_kept(self):
        net = self.write("n.ndr", "p 300.0 50.0 p 1 n\nt 200.0 150.0 t 0 w n\np 50.0 250.0 q 0 n\ne p t 1 n\ne t q 1 n\nh n\n")
        _, own, auto, _ = self.ask(net, "draw", "draw auto", "export net n.dot")
        self.assertEqual(sorted(self.places(own), key=self.places(own).get), ["q", "t", "p"])
        self.assertEqual(sorted(self.places(auto), key=self.places(auto).get), ["p", "t", "q"])
        self.assertIn('pos="300.0,-50.0!"', self.read("n.dot"))

    def test_moves_are_saved_renamed_and_undone(self):
        net = self.write("n.net", "tr t p -> q\n")
        _, before, _, _, _, _, _, _, undone = self.ask(net, "draw", "move q down", "rename q end", "save", "save n.ndr", "undo", "undo", "draw")
        self.assertEqual(undone["lines"], before["lines"])
        self.assertNotIn("positions", self.read("n.ndr"))
        for saved in ("n.net", "n.ndr"):
            at = self.places(self.ask(saved, "draw")[1])
            self.assertGreater(at["end"][1], at["t"][1])

    def test_an_edit_keeps_the_order_of_the_rest(self):
        _, before, _, after = self.ask("handshake", "draw width 200", "tr log idle -> logged", "draw width 200")
        old, new = self.places(before), self.places(after)
        for a in old:
            self.assertEqual([old[a][1] < old[b][1] for b in old], [new[a][1] < new[b][1] for b in old])

    def test_a_large_net_is_drawn_in_part(self):
        answer = self.ask(self.write("n.net", rings(5000)), "draw p77")[1]
        self.assertFalse(answer["whole"])
        self.assertIn("t77", self.places(answer))

    def test_ascii(self):
        self.assertTrue(self.run_program("--ascii", "handshake", "-c", "draw")[0].isascii())


class Timeline(Case):
    def test_a_cut_label_names_no_other_task(self):
        net = "pl m (1)\n" + "".join(f"pl j{i} (1) tr s{i} j{i} m -> busy{i} tr e{i} [{1 + i % 4},9] busy{i} -> d{i} m\n" for i in range(1, 16))
        for columns in range(60, 140, 7):
            out, _ = self.run_program(self.write("n.net", net), "-c", "reach all(d*)", env={"COLUMNS": str(columns)})
            numbers = re.findall(r"\d+", next(line for line in out.splitlines() if line.startswith("m ")).rpartition(" ")[0])
            self.assertEqual(len(numbers), len(set(numbers)), out)

    def test_lanes_by_job(self):
        out, _ = self.run_program("workshop", "-c", "set lanes jobs; reach")
        self.assertRegex(out, r"(?m)^a_raw .*saw.*drill.*paint")

    def test_a_stopped_clock_shows(self):
        net = "pl a (1) pl h (1) tr low [4,4] a busy!-1 -> done tr come [1,1] h -> busy tr go [2,2] busy -> nt semantics 1 strong"
        self.assertRegex(self.run_program(self.write("n.net", net), "-c", "reach done")[0], r"(?m)^low +█+╌+█+")


if __name__ == "__main__":
    main()
