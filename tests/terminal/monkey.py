"""Seeded random keys, clicks and resizes must never break the view."""
import os
import random

from harness import Case, eventually, main
from pseudo import Pseudo

ARROWS = ["\033O" + letter for letter in "ABCDHF"] + ["\033[5~", "\033[6~", "\033[Z", "\033[3~"]
KEYS = list("\r\r\r \t\thjklgerRwuUcCfx0L+-[]?/é日{7,\x7f\x0c\x15\x17") + ARROWS
COMMANDS = ["remove saw", "remove a_saw", "rename drill {x\\}}", "set semantics strong", "set safe off", "new force", "load handshake force",
            "load project force", "load workshop force", "tr t ]1/3,2[ p?-1 -> p*3", "pr a_saw > c_saw", "run 900", "reset", "explore", "show",
            "goal deadlock", "goal none", "mark paint 1000000", "interval b_drill [999999999,w[", "fi\t\t", "timeline"]


class Monkey(Case):
    def test_random_keys(self):
        for seed in range(int(4 * float(os.environ.get("FIRESTEP_EFFORT", 1)))):
            with self.subTest(seed):
                self.play(random.Random(seed))

    def play(self, chance):
        terminal = Pseudo(["workshop", "-c", "set timeout 1/5", "--view"], self.folder, {**self.env, "ESCDELAY": "0"})
        self.addCleanup(terminal.close)
        eventually(lambda: terminal.read(1) and b"Transitions" in terminal.output)
        for _ in range(1500):
            roll = chance.random()
            if roll < 0.02:
                terminal.resize(chance.choice([1, 2, 9, 30, 56, 80, 200]), chance.choice([1, 2, 5, 11, 16, 24, 70]))
            elif roll < 0.08:
                terminal.send(f"\033[<{chance.choice([0, 0, 64, 65])};{chance.randint(1, 90)};{chance.randint(1, 26)}M")
            elif roll < 0.12:
                terminal.send(f"\033\0\033\0:{chance.choice(COMMANDS)}\r")
            else:
                terminal.send(chance.choice(KEYS))
            terminal.drain(0.001)
            self.assertIsNone(terminal.process.poll(), terminal.output[-3000:].decode(errors="replace"))

        def has_quit():
            terminal.drain(0.3)
            if terminal.process.poll() is None:
                terminal.send("\033\0\033\0:quit force\r")
            return terminal.process.poll() is not None
        eventually(has_quit, seconds=300)
        self.assertEqual(terminal.process.returncode, 0, terminal.output[-3000:].decode(errors="replace"))


if __name__ == "__main__":
    main()
