"""The manual tells the truth."""
import re

from harness import ROOT, Case, main

PAGES = sorted((ROOT / "man").glob("*.[157]"))


def plain(roff):
    return re.sub(r"\\f[BIR]|\\&", "", roff).replace("\\-", "-").replace("\\(ga", "`")


class Manual(Case):
    def test_the_pages_are_clean(self):
        self.assertEqual(len(PAGES), 4)
        self.assertEqual(self.tool("mandoc", "-T", "lint", *map(str, PAGES)), "")

    def test_options_are_in_step(self):
        options = set(re.findall(r"^  (?:-\w, |    )(--[a-z-]+)", self.run_program("--help")[0], re.M))
        section = re.search(r"(?s)\.SH OPTIONS(.*?)\.SH", plain((ROOT / "man/firestep.1").read_text()))[1]
        self.assertEqual(set(re.findall(r"\.TP\n(?:-\w, )?(--[a-z-]+)", section)), options)
        self.assertEqual(set(re.findall(r"--[a-z][a-z-]+", self.read_completion())), options)

    def read_completion(self):
        return (ROOT / "src/firestep.bash").read_text()

    def test_the_tutorial_does_what_it_shows(self):
        """Each line that the tutorial shows after a command must be in the answer, in order."""
        blocks = re.findall(r"(?s)\n\.EX\n(.*?)\n\.EE", plain((ROOT / "man/firestep-tutorial.7").read_text()))
        lines = [line for block in blocks if block.startswith("firestep> ") for line in block.splitlines()]
        commands = [line.removeprefix("firestep> ") for line in lines if line.startswith("firestep> ")]
        self.assertGreater(len(commands), 20)
        process = self.start("-k", "--ascii", "-f", self.write("t.fs", "\n".join(commands)), stderr=-2, env={"COLUMNS": "68"})
        answers = " ".join(re.sub(r"t\.fs:\d+:\d+:", "error:", process.communicate(timeout=300)[0].decode()).split())
        shown = [" ".join(line.split()) for line in lines if not line.startswith("firestep> ")]
        self.assertEqual(answers.count("error:"), sum(line.startswith("error:") for line in shown), answers)
        for line in shown:
            self.assertIn(line, answers)
            answers = answers.partition(line)[2] if line else answers


if __name__ == "__main__":
    main()
