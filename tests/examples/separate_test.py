"""What the program `separate` makes of files that h5py wrote."""

import csv
import os
import resource
import shutil
import subprocess
import sys
import unittest
from decimal import Decimal

import h5py
import numpy as np
from separate_support import CASES, GRID, ROOT, WithFiles, write_case


def last_axis(values):
    return np.stack([values.real, values.imag], axis=-1)


def named_parts(values):
    return np.rec.fromarrays([values.imag, values.real], names=["Im", "Re"])


class Files(WithFiles):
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
        for real in ("dd", "mp50"):
            self.assert_is_the_answer(self.result("--real", real)[0], 1e-12)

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

    def write_gauge_wave(self, x, theta):
        """h_ab = d_a f g_tb + d_b f g_ta, with f = Y_22 e^(-i omega t) / r, in (t, 1 / r, theta, phi)."""
        a, omega = 0.6, 2 * 0.125 + 0.05
        x, theta = np.meshgrid(x, theta, indexing="ij")
        y = np.sin(theta) ** 2
        lapse = 2 * x / (1 + (a * x * np.cos(theta)) ** 2)
        slope = [-1j * omega * x * y, y, x * np.sin(2 * theta), 2j * x * y]
        killing = [lapse - 1, 0 * x, 0 * x, -a * y * lapse]
        values = [[slope[j] * killing[k] + slope[k] * killing[j]] for j in range(4) for k in range(j, 4)]
        with h5py.File(self.input, "w") as file:
            file.attrs.update(teuksep_format=2, M=1, a=a, content="inputs", lattice=[0.125, 0, 0.05], inverse_radius=1)
            file.attrs.update(coordinates="boyer_lindquist", tetrad="kinnersley")
            file["radii"] = 1 / x[:, 0]
            group = file.create_group("fields/h")
            group.attrs.update(components="coordinates", real=1)
            group["l"], group["m"], group["n"], group["theta"] = [16], [2], [1], theta[0]
            group["values"] = [values]

    def test_coordinate_components_on_grids_in_theta_and_the_inverse_radius(self):
        flags = ("--source", "second", "--l-max", "4", "--n-min", "2", "--derivatives", "1")
        self.write_gauge_wave(
            0.2 + 0.05 * np.cos(np.linspace(0, np.pi, 15)), np.arccos(np.polynomial.legendre.leggauss(24)[0])
        )
        spectral = self.result(*flags, "--chebyshev")
        self.write_gauge_wave(np.linspace(0.25, 0.15, 41), np.linspace(0, np.pi, 33))
        self.assertRegex(self.call(*flags, "--block", "16").stdout, r"dropped at most [0-9.]+e-1[0-9] of a field")
        with h5py.File(self.output) as file:
            self.assertEqual((list(file["m"]), list(file["n"]), file.attrs["teuksep_format"]), ([4], [2], 2))
            values, slope = file["values"][0, 4], file["derivative_1/values"][0, 4]
        self.assertLess(abs(values[20] / spectral[0, 4, 7] - 1), 1e-6)
        self.assertLess(abs((values[21] - values[19]) / -0.005 / slope[20] - 1), 0.01)
        with h5py.File(self.input, "r+") as file:
            file.attrs["teuksep_format"] = 1
        self.assertIn("needs teuksep_format = 2", self.call(*flags).stderr)

    def test_the_slow_time_correction_is_a_second_difference_in_omega(self):
        def source(step, *flags):
            write_case(self.input, [3.9, 7, 30])
            with h5py.File(self.input, "r+") as file:
                for group in file["fields"].values():
                    group["omega"][:] += step
                m = group["m"][0]
            return self.result("--basis", "spherical", *flags), m

        correction, m = source(0, "--slow-time", "0.01")
        curvature = (source(0.1)[0] - 2 * source(0)[0] + source(-0.1)[0]) / 0.01
        self.assertLess(abs(correction - 0.5j * m * 0.01 * curvature).max(), 1e-9 * abs(correction).max())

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
        for flag in ("--max-error", "--tolerance"):
            self.assert_refused("above the tolerance 1e-06", flag, "1e-6")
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
            (attribute("frequncy_tolerence", 1e-9, "/"), "the layout has 'frequency_tolerance'"),
            (attribute("zeor", "T_ln", "/"), "the layout has 'zero'"),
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

    def test_the_lines_in_the_manual_run(self):
        blocks = (ROOT / "docs" / "files.md").read_text().split("```")[1::2]
        write, read = (block.removeprefix("python") for block in blocks if block.startswith("python"))
        subprocess.run([sys.executable, "-c", write], cwd=self.folder, check=True)
        self.assertEqual(self.call("--source", "second", "--m-min", "0").returncode, 0)
        printed = subprocess.run([sys.executable, "-c", read], cwd=self.folder, check=True, capture_output=True)
        self.assertIn(b"j", printed.stdout)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
