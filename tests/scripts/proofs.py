"""Proofs on nets whose numbers defeat floating point, and what is said of other solvers' claims."""
import random
import re

from harness import Case, job_shop, main

PRIMES = (1000003, 1000033, 999999937, 1000000007, 9999999967, 99999999977)


class Proofs(Case):
    def test_chains_of_large_weights(self):
        """An odometer, one token short of a carry through every digit; with one fewer it cannot carry."""
        for seed in range(40):
            chance = random.Random(seed)
            weights = [chance.choice((7, 1000, 65537, 10 ** 6, 10 ** 9)) for _ in range(chance.randint(2, 9))]
            short = chance.choice((None, chance.randrange(len(weights))))
            net = "".join(f"tr t{i} [1,w[ p{i}*{w} -> p{i + 1}\npl p{i} ({w - (i > 0) - (i == short)})\n" for i, w in enumerate(weights))
            last = f"p{len(weights)}"
            _, reach, always = self.ask(self.write("n.net", net), f"reach {last}", f"always !{last}")
            expected = ("optimal", str(len(weights)), False) if short is None else ("unreachable", None, True)
            self.assertEqual((reach["status"], reach.get("duration"), always["holds"]), expected, net)
            self.assertTrue(reach["exact"])

    def test_large_coprime_bounds(self):
        """Jobs share a machine, and one of them can take a way that is faster by one unit."""
        for seed in range(12):
            times = random.Random(seed).sample(PRIMES, 3)
            jobs = [*enumerate(times), (0, times[0] - 1)]
            net = "pl m (1)\n" + "".join(f"pl j{j} (1)\n" for j in range(3))
            net += "".join(f"tr s{i} j{j} m -> b{i}\ntr e{i} [{d},{d}] b{i} -> d{j} m\n" for i, (j, d) in enumerate(jobs))
            best = sum(times) - 1
            answers = self.ask(self.write("n.net", net), "reach d0 d1 d2", "reach d0 d1 d2 steps 6", f"reach d0 d1 d2 by {best - 1}")[1:]
            self.assertEqual([(a["status"], a.get("duration"), a["exact"]) for a in answers], [("optimal", str(best), True)] * 2 + [("none", None, True)])

    def test_an_idle_edit_keeps_the_proof_of_a_shop_with_set_ups(self):
        """Odd jobs need each machine in a second state."""
        shop = re.sub(r"(?m)^(tr [a-z]+[135]_.* m\d)", r"\1x", job_shop(7, 5, 1))
        shop += "".join(f"tr on{m} [40,40] m{m} -> m{m}x\ntr off{m} [30,30] m{m}x -> m{m}\n" for m in range(5))
        best = self.ask(self.write("n.net", shop), "reach")[1]["duration"]
        for edited in (shop + "tr redo [3,3] j0_2 -> j0_1 redone", shop + "tr wipe [1,2] cloth dust** -> cloth\npl cloth (1)\npl dust (1)",
                       shop.replace("pl j0_0 (1)", "tr arrive -> j0_0") + "nt safe 1 off"):
            answer = self.ask(self.write("n.net", edited), "reach")[1]
            self.assertEqual((answer["status"], answer["duration"], answer.get("slowed_by")), ("optimal", best, None), edited)
            self.assertIn("proof: task scheduling", self.run_program("n.net", "-c", "reach")[0])

    def test_a_named_program_says_whose_proof_it_is(self):
        question = "reach steps 12 using ip alone"
        self.assertIn("GLPK", self.run_program("workshop", "-c", question)[0])
        self.assertEqual([answer["exact"] for answer in self.ask("workshop", question, "reach steps 12")[1:]], [False, True])

    def test_reset_arcs_do_not_cancel_each_other(self):
        net = self.write("n.net", "tr a p y** -> x\ntr b q x** -> y\npl p (1)\npl q (1)\n")
        _, reach, fire = self.ask(net, "reach x y", "fire a b", status=1)
        self.assertEqual(reach["status"], "unreachable")
        self.assertIn("reset", fire["error"])

    def test_only_a_claim_of_optimality_is_reported_as_one(self):
        net = self.write("n.net", "tr a [1,2] p -> q\npl p (1)\nnt goal 1 q\n")
        for heading, claimed in (("Optimal", True), ("Stopped on iterations", False), ("Stopped on time", False)):
            self.write("m.sol", f"{heading} - objective value 1\n      0 fire1.a    1    0\n")
            self.assertEqual(self.ask(net, "replay m.sol")[1]["claimed_optimal"], claimed)
        for status, claimed in (("Optimal", True), ("Solution limit reached", False)):
            self.write("m.sol", f"Model status\n{status}\n\n# Primal solution values\nFeasible\nObjective 1\n# Columns 1\nfire1.a 1\n")
            self.assertEqual(self.ask(net, "replay m.sol")[1]["claimed_optimal"], claimed)

    def test_no_engine_keeps_the_others_from_their_turn(self):
        net = self.write("n.net", "tr s a m -> b\ntr e [4,4] b -> c m\npl a (20000)\npl m (1)\n")
        self.assertEqual(self.ask(net, "reach c=20000")[1]["duration"], "80000")


if __name__ == "__main__":
    main()
