"""Long runs of the program `separate`: resuming, its output file, progress and ranks."""

import fcntl
import os
import pty
import resource
import shutil
import subprocess
import sys
import time
import unittest

import h5py
import numpy as np
from separate_support import GRID, MPI, PROGRAM, WithFiles, write_case


class Runs(WithFiles):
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

    def interrupt(self, *flags):
        """Leaves the partial file of a run that has done 8 radii."""
        self.result(*flags)
        partial = self.output.rename(self.folder / "out.h5.partial")
        with h5py.File(partial, "r+") as file:
            file["done"][0] = 8
            file["values"][:, :, 8:] = 0
        return partial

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

    def test_the_errors_on_a_large_grid_do_not_depend_on_blocks_or_ranks(self):
        def errors(*flags, **options):
            self.result(*flags, **options)
            with h5py.File(self.output) as file:
                return file["error"][:]

        write_case(self.input, np.linspace(4, 30, 333), derivatives=1)
        whole = errors("--block", "1000")
        np.testing.assert_array_equal(errors(), whole)
        np.testing.assert_array_equal(errors("--block", "136"), whole)
        if MPI:
            np.testing.assert_array_equal(errors(start=(MPI[0], "-n", "3", MPI[1])), whole)
        ratios = whole / errors("--block", "64")
        self.assertTrue(0.1 < ratios.min() < 1 < ratios.max() < 30)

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
