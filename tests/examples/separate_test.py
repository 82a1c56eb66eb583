"""Drives the program `separate` from h5py: separate_test.py SEPARATE [MPIEXEC SEPARATE_MPI]."""

import csv
import fcntl
import os
import pty
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from decimal import Decimal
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

    def test_a_hertz_potential_needs_only_its_value_and_slope(self):
        with open(CASES.parent / "edge" / "radial.csv", newline="") as table:
            row = next(x for x in csv.DictReader(table) if (x["s"], x["omega_re"], x["r"]) == ("2", "0.0615", "3"))
        mode = np.array([[float(row[f"{name}_re"]) + 1j * float(row[f"{name}_im"])] for name in ("in", "in_slope")])
        with h5py.File(self.input, "w") as file:
            file.attrs.update(
                teuksep_format=1, M=1, a=0.9, content="inputs", coordinates="boyer_lindquist", tetrad="kinnersley"
            )
            file["radii"] = [3.0]
            group = file.create_group("fields/org")
            group.attrs["solves"] = "hertz"
            group["l"], group["m"], group["omega"] = [2, 2], [2, -2], [0.0615, -0.0615]
            group["values"] = [mode, mode.conj()]
        with open(CASES / "hertz_horizon.csv", newline="") as table:
            row = next(x for x in csv.DictReader(table) if (x["m"], x["l"], x["r"]) == ("4", "4", "3"))
        found = self.result("--source", "second", "--m-min", "4")[0, 4, 0]
        self.assertLess(abs(found / (float(row["spheroidal_re"]) + 1j * float(row["spheroidal_im"])) - 1), 1e-10)
        with h5py.File(self.input, "r+") as file:
            file["fields/org"].attrs["solves"] = "Hertz"
        self.assertIn("must be teukolsky or hertz", self.call("--source", "second").stderr)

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

    def edited(self, change, radii=(3.9, 7, 30)):
        write_case(self.input, radii)
        with h5py.File(self.input, "r+") as file:
            change(file)

    def assert_refused(self, message, *flags, **options):
        run = self.call(*flags, **options)
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertIn(message, run.stderr)

    def interrupt(self, *flags):
        """Leaves the partial file of a run that has done 8 radii."""
        self.result(*flags)
        partial = self.output.rename(self.folder / "out.h5.partial")
        with h5py.File(partial, "r+") as file:
            file["done"][0] = 8
            file["values"][:, :, 8:] = 0
        return partial

    def test_the_estimate_is_stored_and_the_worst_reported(self):
        radii = np.linspace(3.9, 200, 40)
        write_case(self.input, radii)
        exact = self.result()
        write_case(self.input, radii, derivatives=0)
        run = self.call("--block", "8")
        self.assertEqual(run.stderr.count("warning"), 1)
        self.assertIn("refine the grid", run.stderr)
        with h5py.File(self.output) as file:
            estimate, error = file["error"][:], abs(file["values"][:] - exact).max(axis=1)
            worst = file["relative_error"][:].argmax()
        np.testing.assert_array_less(error / 10, estimate)
        np.testing.assert_array_less(estimate, 1000 * np.maximum(error, 2**-52 * abs(exact).max(axis=1)))
        self.assertRegex(run.stdout, f"largest estimated relative error is .*, at r = {radii[worst]:.10g}")
        self.assert_refused("above the tolerance 1e-06", "--tolerance", "1e-6")
        self.assertIn("refine the grid", self.call("--no-estimate").stderr)
        with h5py.File(self.output) as file:
            self.assertNotIn("error", file)

    def test_the_estimate_knows_how_good_the_inputs_are(self):
        def worst(*flags):
            self.result(*flags)
            with h5py.File(self.output) as file:
                return file["relative_error"][:].max()

        write_case(self.input, [3.9, 7, 30])
        self.assertLess(worst(), 1e-13)
        self.assertGreater(worst("--real", "mp50"), 1e-17)
        self.assertGreater(worst("--accuracy", "1e-9"), 1e-9)
        write_case(self.input, [3.9, 7, 30], encode=lambda x: x.astype("c8"))
        self.assertGreater(worst(), 1e-8)
        self.edited(lambda file: file["fields/T_nn"].attrs.update(relative_accuracy=1e-7))
        self.assertGreater(worst(), 1e-8)

    def test_a_rounded_join_is_a_join(self):
        write_case(self.input, GRID, derivatives=0)
        exact = self.result()
        for step in (-4e-15, 4e-15):
            write_case(self.input, GRID + step * (np.arange(len(GRID)) == 39), derivatives=0)
            np.testing.assert_allclose(self.result("--block", "8"), exact, atol=1e-9 * abs(exact).max())

    def test_lists_as_matlab_writes_them(self):
        def reshape(file, shape):
            for name in ["radii", *(f"fields/{x}/{key}" for x in file["fields"] for key in ("l", "m", "omega"))]:
                values = file.pop(name)[:]
                file[name] = values.reshape(shape)
            file.attrs["M"] = [[2.0]]

        for shape in ((-1, 1), (1, -1)):
            self.edited(lambda file, shape=shape: reshape(file, shape))
            self.assert_is_the_answer(self.result()[0], 1e-12)

    @unittest.skipUnless(np.finfo(np.longdouble).nmant > 52, "long double is double here")
    def test_long_double_is_read_in_full(self):
        def ratio(file):
            return sum(map(Decimal, file["values_exact"][0, 2, 1].astype(str)))

        write_case(self.input, [3.9, 7, 30], encode=lambda x: x.astype("c8").astype(np.clongdouble))
        self.result("--real", "mp50")
        with h5py.File(self.output) as file:
            before = ratio(file)
        scale = 1 + np.longdouble(2) ** -38 + np.longdouble(2) ** -60
        write_case(self.input, [3.9, 7, 30], encode=lambda x: x.astype("c8").astype(np.clongdouble) * scale)
        self.result("--real", "mp50")
        with h5py.File(self.output) as file:
            self.assertAlmostEqual(float(ratio(file) / before - 1 - Decimal(2) ** -38) * 2**60, 1, delta=0.3)

    def test_the_cause_of_a_refusal_is_named(self):
        write_case(self.input, [3.9, 7, 30], compression="lzf", encode=lambda x: 0 * x)
        self.assert_refused("compressed with 'lzf'")
        write_case(self.input, np.linspace(4, 9, 7), encode=np.transpose)
        self.assert_refused("axes seem reversed")
        write_case(self.input, [3.9, 7, 30])
        self.assert_refused("needs --source first", "--source", "second")
        self.edited(lambda file: [file.move(f"fields/{x}", f"fields/h{x[1:]}") for x in list(file["fields"])])
        self.assert_refused("needs --source second")
        self.assert_refused("must exist", "--source", "second", "--csv", self.folder / "missing" / "out.csv")
        self.assertFalse(self.output.exists())

    def test_the_complex_type_of_hdf5_2_is_read_or_named(self):
        shutil.copy(ROOT / "tests" / "data" / "native_complex.h5", self.input)
        run = self.call()
        if run.returncode == 0:
            self.assert_is_the_answer(self.result()[0], 1e-12)
        else:
            self.assertRegex(run.stderr, "values has a type that HDF5 1.* the complex type of HDF5 2.0")

    def test_what_is_ignored_or_doubtful_gets_a_warning(self):
        def attribute(name, value, owner="fields/T_nn"):
            return lambda file: file[owner].attrs.update({name: value})

        def unwritten(part, **storage):
            def change(file):
                values = file.pop("fields/T_nn/values")[:]
                file.create_dataset("fields/T_nn/values", values.shape, values.dtype, **storage)[part] = values[part]

            return change

        def repeat(file):
            for key in ("l", "m", "omega", "rho_power", "rho_bar_power"):
                file[f"fields/T_nn/{key}"][1] = file[f"fields/T_nn/{key}"][0]

        def lost_source(file):
            layout = h5py.VirtualLayout(file.pop("fields/T_nn/values").shape, complex)
            layout[:] = h5py.VirtualSource("gone.h5", "values", layout.shape)
            file.create_virtual_dataset("fields/T_nn/values", layout)

        for change, message in (
            (attribute("Conjugate", "T_nn"), "attribute Conjugate is ignored: the layout has 'conjugate'"),
            (attribute("rhobar_power", [1, 1]), "the layout has 'rho_bar_power'"),
            (attribute("basis", "spheroidal"), "the layout has 'spheroidal'"),
            (attribute("Domain", "time", "/"), "the layout has 'domain'"),
            (attribute("conjugate", "T_nn", "fields/T_nn/values"), "in the group of a field"),
            (attribute("conjugate", "h_nn"), "names h_nn, which is not the conjugate of T_nn"),
            (lambda file: file.copy("fields/T_nn", "T_ln"), "/T_ln is ignored: a field must lie in /fields"),
            (lambda file: file.copy("fields/T_nn", "Fields/T_ln"), "/Fields is ignored"),
            (lambda file: file.copy("fields/T_nn", "fields/h_nn"), "--source first ignores h"),
            (repeat, "twice, and the two are added"),
            (unwritten(np.s_[:0]), "values has data that was never written"),
            (unwritten(np.s_[:1], chunks=(1, 3, 3), compression="gzip"), "values has data that was never written"),
            (lambda file: file["fields/T_nn/values"].__setitem__(np.s_[:, 2], 0), "only zeros for r-derivative 2"),
            (lost_source, "whose source is missing"),
        ):
            with self.subTest(message):
                self.edited(change)
                run = self.call()
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assertEqual(run.stderr.count(message), 1, run.stderr)
        self.edited(lambda file: file.create_group("notes").parent.attrs.update(author="A. Physicist"))
        self.assertEqual(self.call().stderr, "")

    def test_only_a_result_is_replaced(self):
        write_case(self.input, [3.9, 7, 30])
        shutil.copy(self.input, self.output)
        self.assert_refused("holds inputs or other data")
        self.assertEqual(self.output.read_bytes(), self.input.read_bytes())
        self.output.unlink()
        self.output.symlink_to("elsewhere.h5")
        for _ in range(2):
            self.assert_is_the_answer(self.result()[0], 1e-12)
            self.assertTrue(self.output.is_symlink())
        self.assertEqual(sorted(x.name for x in self.folder.iterdir()), ["elsewhere.h5", "in.h5", "out.h5"])

    def test_two_runs_cannot_share_an_output(self):
        write_case(self.input, [3.9, 7, 30])
        with open(self.folder / "out.h5.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self.assert_refused("being written by another run")
        self.assert_is_the_answer(self.result()[0], 1e-12)

    def test_a_full_disk_is_an_error(self):
        write_case(self.input, np.linspace(3.9, 30, 2000))
        self.output.write_text("earlier")
        for size in (0, 2000, 40000, 200000):

            def limit(size=size):
                resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

            self.assert_refused("cannot be written: File too large", preexec_fn=limit)
            self.assertEqual(self.output.read_text(), "earlier")
            self.assertEqual(len(list(self.folder.iterdir())), 2)

    def test_a_resume_knows_its_input_by_its_data(self):
        def link(file):
            with h5py.File(self.folder / "linked.h5", "w") as other:
                other["values"] = file.pop("fields/T_nn/values")[:]
            file["fields/T_nn/values"] = h5py.ExternalLink("linked.h5", "values")

        def double(path, name):
            before = path.stat()
            with h5py.File(path, "r+") as file:
                file[name][...] = 2 * file[name][:]
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

        for path, name in ((self.input, "fields/T_nmb/values"), (self.folder / "linked.h5", "values")):
            self.edited(link, np.linspace(3.9, 30, 20))
            partial = self.interrupt()
            self.input.touch()
            self.assertIn("resuming after 8", self.call().stderr)
            self.interrupt()
            double(path, name)
            self.assert_refused("other inputs or options")
            partial.unlink()

    @unittest.skipUnless(sys.platform == "linux", "the label holds the file clock of libstdc++")
    def test_a_partial_file_of_version_0_1_resumes(self):
        write_case(self.input, np.linspace(3.9, 30, 20))
        whole = self.result()
        status = self.input.stat()
        with h5py.File(self.interrupt(), "r+") as file:
            del file["error"], file["relative_error"], file["omega_error"]
            file.attrs["run"] = (
                f"{status.st_size} {status.st_mtime_ns - 6437664000 * 10**9} --source=first --spin=-2 --l-max=10 "
                "--m-min= --m-max= --basis=spheroidal --order=8 --chebyshev=no --real=double"
            )
        self.assertIn("from version 0.1", self.call().stderr)
        with h5py.File(self.output) as file:
            np.testing.assert_array_equal(file["values"], whole)
            self.assertNotIn("error", file)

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
