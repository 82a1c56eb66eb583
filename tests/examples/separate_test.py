"""Drives the program `separate` from h5py: separate_test.py SEPARATE [MPIEXEC SEPARATE_MPI]."""

import csv
import os
import pty
import resource
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import h5py
import numpy as np

PROGRAM, *MPI = sys.argv[1:]
ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "data" / "cases"
GRID = np.concatenate([np.linspace(3.9, 7, 40), np.linspace(7, 30, 200)])


def write_case(path, radii, derivatives=2, encode=np.asarray, text=str, **storage):
    """Samples the stored case first_boyer_lindquist."""
    lines = (CASES / "first_boyer_lindquist.case").read_text().splitlines()
    terms = [line.split()[1:] for line in lines if line.startswith("term")]
    r = np.asarray(radii, dtype=float)
    with h5py.File(path, "w") as file:
        file.attrs.update(teuksep_format=1, M=2, a=1.2, content=text("inputs"))
        file.attrs.update(coordinates=text("boyer_lindquist"), tetrad=text("kinnersley"))
        file["radii"] = r
        for name in ("T_nn", "T_nmb", "T_mbmb"):
            rows = np.array([term[1:] for term in terms if term[0] == name], dtype=float)
            group = file.create_group(f"fields/{name}")
            for key, column in (("l", 0), ("m", 1), ("omega", 2), ("rho_power", 4), ("rho_bar_power", 5)):
                group[key] = rows[:, column]
            values = []
            for *_, re, im, n, k in rows:
                f = (re + 1j * im) * r**n * np.exp(-k * r)
                values.append([f, f * (n / r - k), f * ((n / r - k) ** 2 - n / r**2)][: derivatives + 1])
            group.create_dataset("values", data=encode(np.array(values)), **storage)


def last_axis(values):
    return np.stack([values.real, values.imag], axis=-1)


def named_parts(values):
    return np.rec.fromarrays([values.imag, values.real], names=["Im", "Re"])


class Separate(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.input = self.folder / "in.h5"
        self.output = self.folder / "out.h5"

    def call(self, *flags, start=(PROGRAM,), **options):
        command = [*start, self.input, self.output, *flags]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False, **options)

    def result(self, *flags, **options):
        run = self.call(*flags, **options)
        self.assertEqual(run.returncode, 0, run.stderr)
        with h5py.File(self.output) as file:
            self.assertEqual(file["values"].dtype, np.complex128)
            self.assertEqual(file.attrs["coordinates"], "boyer_lindquist")
            return file["values"][:]

    def assert_is_the_answer(self, values, tolerance):
        expected = np.zeros((11, 3), dtype=complex)
        with open(CASES / "first_boyer_lindquist.csv", newline="") as table:
            for row in csv.DictReader(table):
                column = [3.9, 7, 30].index(float(row["r"]))
                expected[int(row["l"]), column] = float(row["spheroidal_re"]) + 1j * float(row["spheroidal_im"])
        self.assertLess((abs(values - expected) / abs(expected).max(axis=0)).max(), tolerance)

    def test_files_as_people_write_them(self):
        for options, tolerance in (
            ({}, 1e-12),
            ({"encode": last_axis, "text": np.bytes_}, 1e-12),
            ({"encode": named_parts, "compression": "gzip", "shuffle": True}, 1e-12),
            ({"encode": lambda x: x.astype(">c16")}, 1e-12),
            ({"encode": lambda x: x.astype("c8")}, 1e-6),
            ({"encode": lambda x: last_axis(x).astype(">f4")}, 1e-6),
        ):
            with self.subTest(options):
                write_case(self.input, [3.9, 7, 30], **options)
                self.assert_is_the_answer(self.result()[0], tolerance)
        write_case(self.input, [3.9, 7, 30])
        self.assert_is_the_answer(self.result("--real", "mp50")[0], 1e-12)

    def test_missing_derivatives_do_not_depend_on_the_block(self):
        write_case(self.input, GRID, derivatives=0)
        whole = self.result("--block", "1000")
        self.assert_is_the_answer(whole[0][:, [0, 39, -1]], 1e-7)
        np.testing.assert_array_equal(self.result("--block", "8"), whole)

    def test_bad_files_are_named_and_keep_the_earlier_result(self):
        def replace(name, **dataset):
            def change(file):
                del file[name]
                file.create_dataset(name, **dataset)

            return change

        def limit_memory():
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

        values = "fields/T_nn/values"
        self.output.write_text("earlier")
        for change, message in (
            (lambda file: file.attrs.update(teuksep_format=7), "teuksep_format is 7"),
            (lambda file: file.attrs.update(a=3.0), "a = 3"),
            (lambda file: file.attrs.update(tetrad="carter"), "tetrad is 'carter'"),
            (lambda file: file.attrs.pop("M"), "lacks 'M'"),
            (lambda file: file.move("fields/T_nn", "fields/Tnn"), "/fields/Tnn"),
            (lambda file: file.move("fields/T_nn/rho_power", "fields/T_nn/rho"), "/fields/T_nn/rho is not"),
            (replace(values, data=np.ones((2, 3, 4), dtype=complex)), f"/{values} has the shape (2, 3, 4)"),
            (replace(values, data=np.full((2, 3, 3), np.nan)), f"/{values} holds (nan"),
            (replace(values, shape=(10**12, 3, 3), dtype="c16", chunks=True), f"/{values} has the shape"),
            (replace("radii", shape=(10**12,), dtype="f8", chunks=True), "/radii has 1000000000000 values"),
            (replace("fields/T_nn/l", data=[1, 1.5]), "/fields/T_nn/l holds 1.5"),
            (replace("fields/T_nn/l", data=[1, 1]), "/fields/T_nn breaks a rule: l = 1"),
            (lambda file: None, "truncated"),
        ):
            with self.subTest(message):
                write_case(self.input, [3.9, 7, 30])
                with h5py.File(self.input, "r+") as file:
                    change(file)
                if message == "truncated":
                    os.truncate(self.input, self.input.stat().st_size // 2)
                run = self.call("--threads", "1", preexec_fn=limit_memory)
                self.assertEqual(run.returncode, 1)
                self.assertIn(message, run.stderr)
                self.assertIn("in.h5", run.stderr)
                self.assertEqual(self.output.read_text(), "earlier")

    def test_a_killed_run_resumes(self):
        write_case(self.input, np.linspace(3.9, 30, 400))
        flags = ["--real", "mp50", "--block", "8"]
        self.output.write_text("earlier")
        with subprocess.Popen([PROGRAM, self.input, self.output, *flags]) as process:
            while not (self.folder / "out.h5.partial").exists() and process.poll() is None:
                time.sleep(0.001)
            process.kill()
        self.assertEqual(self.output.read_text(), "earlier")
        self.assertIn("other inputs or options", self.call().stderr)
        self.assertIn("resuming after", self.call(*flags).stderr)
        with h5py.File(self.output) as file:
            resumed = file["values"][:]
        np.testing.assert_array_equal(resumed, self.result("--real", "mp50"))

    def test_only_a_terminal_gets_a_progress_bar(self):
        write_case(self.input, [3.9, 7, 30])
        self.assertEqual(self.call().stderr, "")
        reader, terminal = pty.openpty()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, terminal)
        subprocess.run([PROGRAM, self.input, self.output], stderr=terminal, check=True)
        self.assertIn(b"###] 3 of 3 radii", os.read(reader, 4096))

    def test_the_lines_in_the_manual_run(self):
        blocks = (ROOT / "docs" / "files.md").read_text().split("```")[1::2]
        write, read = (block.removeprefix("python") for block in blocks if block.startswith("python"))
        subprocess.run([sys.executable, "-c", write], cwd=self.folder, check=True)
        self.assertEqual(self.call("--source", "second", "--m-min", "0").returncode, 0)
        printed = subprocess.run([sys.executable, "-c", read], cwd=self.folder, check=True, capture_output=True)
        self.assertIn(b"j", printed.stdout)

    @unittest.skipUnless(MPI, "separate_mpi was not built")
    def test_ranks_agree_and_fail_together(self):
        write_case(self.input, GRID, derivatives=1)
        alone = self.result()
        for ranks in "123":
            np.testing.assert_array_equal(self.result("--block", "16", start=(MPI[0], "-n", ranks, MPI[1])), alone)
        with h5py.File(self.input, "r+") as file:
            file["fields/T_nn/values"][0, 0, -1] = np.nan
        run = self.call("--block", "80", start=(MPI[0], "-n", "3", MPI[1]))
        self.assertNotEqual(run.returncode, 0)
        self.assertIn("rank 2", run.stderr)
        self.assertIn("/fields/T_nn/values holds (nan", run.stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
