"""The program `self_force_source`. The arguments are PROGRAM [MPIEXEC PROGRAM_MPI]."""

import csv
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np

PROGRAM, *MPI = sys.argv[1:]
TABLE = Path(__file__).resolve().parents[1] / "data" / "particle_source.csv"
SMALL = ["--charge", "--field-l-max", "10", "--l-max", "3", "--count", "20", "--block", "8"]


class Program(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.output = Path(folder.name) / "out.h5"

    def call(self, *flags, start=(PROGRAM,)):
        return subprocess.run([*start, self.output, *flags], capture_output=True, text=True, timeout=300, check=False)

    def result(self, *flags, **options):
        run = self.call(*flags, **options)
        self.assertEqual(run.returncode, 0, run.stderr)
        with h5py.File(self.output) as file:
            self.assertEqual(file.attrs["singular_radius"], 6)
            return {name: file[name][:] for name in ("values", "error", "m")}

    def test_it_writes_the_source_of_the_table(self):
        found = self.result("--field-l-max", "10", "--l-max", "3", "--basis", "spherical", "--radii", "5.875,6.0078125")
        for row in csv.DictReader(x for x in TABLE.read_text().splitlines() if not x.startswith("#")):
            if row["s"] == "2" and row["dr"] in ("-0.125", "0.0078125"):
                m, k = list(found["m"]).index(int(row["m"])), int(float(row["dr"]) > 0)
                exact = float(row["re"]) + 1j * float(row["im"])
                self.assertLess(abs(found["values"][m, int(row["l"]), k] - exact), found["error"][m, k])
                self.assertLess(found["error"][m, k], 1e-4 * abs(exact))

    def test_it_resumes_and_ranks_agree(self):
        whole = self.result(*SMALL)
        partial = self.output.rename(self.output.with_suffix(".h5.partial"))
        with h5py.File(partial, "r+") as file:
            file["done"][0] = 8
            file["values"][:, :, 8:] = 0
        self.assertIn("other inputs or options", self.call(*SMALL, "--a", "0.5").stderr)
        np.testing.assert_equal(self.result(*SMALL), whole)
        if MPI:
            np.testing.assert_equal(self.result(*SMALL, start=(MPI[0], "-n", "2", MPI[1])), whole)

    def test_it_names_what_it_refuses(self):
        self.assertIn("must leave out r = 6", self.call(*SMALL, "--radii", "5,6").stderr)
        self.assertIn("light ring", self.call("--r0", "1.5").stderr)
        self.assertIn("--gap must be", self.call("--gap", "3").stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
