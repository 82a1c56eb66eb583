"""Results and inputs in the HDF5 layout of docs/files.md."""

from __future__ import annotations

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, get_args

import h5py
import numpy as np

from teuksep._background import Basis, Chart, Frame, Kerr, frame_numbers, frame_of
from teuksep._errors import FileError, InvalidInput, choice, warn
from teuksep._numbers import DoubleDouble, Result, join

State = tuple[Kerr, dict[str, Any], list[dict[str, Any]]]
"""The black hole, the header, and the arrays of the result and of each of its radial derivatives."""

VERSION = 2
CHART_NUMBERS = ("slicing_radii", "inverse_radius")


@contextmanager
def blame(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns what goes wrong with the contents of a file into an error that names it."""
    try:
        yield
    except (ValueError, TypeError, OSError) as error:
        if isinstance(error, FileNotFoundError | PermissionError | FileError):
            raise
        raise FileError(f"{os.fspath(path)}: {error}") from error


def _put(group: h5py.Group, name: str, x: Result) -> None:
    """Wide numbers get a twin of decimal text. Scalars are attributes."""
    (group if np.shape(x) else group.attrs)[name] = np.asarray(x)
    if isinstance(x, DoubleDouble):
        (group if x.shape else group.attrs)[name + "_exact"] = x.decimals().astype(bytes)


def _fill(file: h5py.File, state: State, relative_errors: list[Result]) -> None:
    kerr, header, orders = state
    file.attrs.update(teuksep_format=VERSION, content="source", run="", **vars(frame_of(header["frame"])))
    file.attrs.update(spin=header["spin"], boost=header["boost"], basis=get_args(Basis)[header["basis"]])
    numbers = {"M": kerr.mass, "a": kerr.a, "done": [len(header["radii"])]}
    numbers |= {name: header[name] for name in ("radii", "omega", "omega_error", "lattice", "singular_radius")}
    numbers |= zip("m" if header["lattice"] is None else "mkn", header["labels"].T, strict=False)
    if chart := header["chart"]:
        numbers |= {name: getattr(chart, name) for name in (*CHART_NUMBERS, "result_r_power")}
        if chart.slicing:
            file.attrs["slicing"] = chart.slicing
    for order, arrays in enumerate(orders):
        group = file.create_group(f"derivative_{order}") if order else file
        for name, x in {**arrays, "relative_error": relative_errors[order], **({} if order else numbers)}.items():
            if x is not None:
                _put(group, name, x)


@contextmanager
def _sole_writer(target: Path) -> Iterator[None]:
    """Holds FILE.lock, as the C++ writer does. The last holder may remove it between our opening and locking it."""
    path = Path(f"{target}.lock")
    while True:
        with path.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FileError(
                    f"{target} is being written by another run: wait for it, or choose another name"
                ) from None
            except OSError as error:
                warn(f"{path} cannot be locked ({error.strerror}), so make sure that no other run writes {target}")
            if path.exists() and os.path.samestat(os.fstat(lock.fileno()), path.stat()):
                try:
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def _replacing(path: str | os.PathLike[str], content: str, what: str) -> Iterator[h5py.File]:
    """Writes under another name and then renames, so that a failure loses nothing."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise FileError(f"{path} must be a regular file")
    if h5py.is_hdf5(target):
        with blame(path), h5py.File(target) as old:
            if not _has(old, "content") or _text(old, "content") != content:
                raise FileError(f"{path} holds something other than {what}, so it is not replaced")
    with _sole_writer(target), tempfile.TemporaryDirectory(dir=target.parent, prefix=".teuksep-") as folder:
        with h5py.File(Path(folder, "result.h5"), "w") as file:
            yield file
        if target.exists():
            shutil.copymode(target, Path(folder, "result.h5"))
        _flush(Path(folder, "result.h5"))
        Path(folder, "result.h5").replace(target)
    with suppress(OSError):  # some file systems cannot flush a folder
        _flush(target.parent)


def write(path: str | os.PathLike[str], state: State, relative_errors: list[Result]) -> None:
    with _replacing(path, "source", "a result") as file:
        _fill(file, state, relative_errors)


def write_inputs(
    path: str | os.PathLike[str], header: dict[str, Any], fields: Iterable[tuple[str, dict[str, Any]]]
) -> None:
    """Each dictionary has the texts and numbers of a group, by their names in the layout."""
    with _replacing(path, "inputs", "inputs") as file:
        file.attrs.update(teuksep_format=VERSION, content="inputs")
        for name, entries in chain([("", header)], fields):
            group = file.create_group(f"fields/{name}") if name else file
            for key, x in entries.items():
                if isinstance(x, str):
                    group.attrs[key] = x
                else:
                    _put(group, key, x)


def _has(group: h5py.Group, name: str) -> bool:
    return name in group.attrs or name in group


def _get(group: h5py.Group, name: str) -> Any:
    if name not in group.attrs and not isinstance(group.get(name), h5py.Dataset):
        raise InvalidInput(f"{group.name.rstrip('/')}/{name} is missing")
    return np.asarray(group.attrs[name] if name in group.attrs else group[name][()])


def _one(group: h5py.Group, name: str) -> Any:
    if (x := _get(group, name)).size != 1:
        raise InvalidInput(f"{name} must be one value, but has the shape {x.shape}")
    return x.item()


def _text(group: h5py.Group, name: str) -> str:
    text = _one(group, name)
    return (text.decode() if isinstance(text, bytes) else str(text)).strip()


def _numbers(group: h5py.Group, name: str) -> Result:
    rounded = _get(group, name)
    if not _has(group, name + "_exact"):
        return rounded
    texts = _get(group, name + "_exact").astype(str)
    is_infinite = np.char.endswith(texts, "inf")  # null infinity
    exact = DoubleDouble(np.where(is_infinite, "0", texts))
    exact.hi[is_infinite] = np.inf
    if rounded.dtype.kind != "c":
        return exact
    return join(*(part[..., 0] + 1j * part[..., 1] for part in (exact.hi, exact.lo)))


def _chart(file: h5py.File) -> Chart | None:
    for name in ("height", "twist", "base_coordinates", "radial_coordinate"):
        if _has(file, name):
            raise InvalidInput(f"its chart has the table {name}, which only C++ takes. h5py still reads its arrays")
    given: dict[str, Any] = {name: _numbers(file, name) for name in CHART_NUMBERS if _has(file, name)}
    given |= {name: get(file, name) for name, get in (("slicing", _text), ("result_r_power", _one)) if _has(file, name)}
    return Chart(**given) if given else None


def _header(file: h5py.File) -> dict[str, Any]:
    frame: list[Any] = [_text(file, x) for x in ("coordinates", "tetrad", "domain") if x != "domain" or _has(file, x)]
    header = {name: _numbers(file, name) for name in ("radii", "omega", "spin", "boost")}
    if (done := _one(file, "done")) != len(header["radii"]):
        raise InvalidInput(f"it has {done} of {len(header['radii'])} radii: the run is not finished")
    if not isinstance(file.get("values"), h5py.Dataset) or file["values"].ndim != 3:
        raise InvalidInput("/values must be an array with the axes (rows, l_max + 1, radii)")
    m = _get(file, "m")
    # As in C++, a stored omega may have been rounded once more.
    rounding = 32 * (2.0**-104 if _has(file, "omega_exact") else 2.0**-52) * np.abs(_get(file, "omega"))
    return header | {
        "singular_radius": _numbers(file, "singular_radius") if _has(file, "singular_radius") else None,
        "frame": frame_numbers(Frame(*frame)),
        "basis": choice("basis", _text(file, "basis"), get_args(Basis)),
        "l_max": file["values"].shape[1] - 1,
        "labels": np.stack([_get(file, x) if _has(file, x) else 0 * m for x in "mkn"], axis=-1),
        "omega_error": np.maximum(_get(file, "omega_error") if _has(file, "omega_error") else 0, rounding),
        "lattice": _numbers(file, "lattice") if _has(file, "lattice") else None,
        "chart": _chart(file),
    }


def read(path: str | os.PathLike[str]) -> State:
    with h5py.File(path) as file:
        if (version := _one(file, "teuksep_format")) not in range(1, VERSION + 1):
            raise InvalidInput(f"teuksep_format is {version}, but this release reads versions 1 to {VERSION}")
        if (content := _text(file, "content")) != "source":
            raise InvalidInput(f"content is {content!r}, but must be 'source'")
        header, groups = _header(file), [file]
        while (name := f"derivative_{len(groups)}") in file:
            groups.append(file[name])
        names, optional = ["values", "tail", "derivative_error"], ("error", "tail_in_m")
        orders = [{x: _numbers(group, x) for x in names + [x for x in optional if x in group]} for group in groups]
        kerr = Kerr(_numbers(file, "M"), _numbers(file, "a"), "dd" if "values_exact" in file else "double")
        return kerr, header, orders
