"""What files of results and of inputs share. Their layout is in docs/files.md."""

from __future__ import annotations

import fcntl
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from teuksep._background import Frame
from teuksep._charts import NUMBERS, TABLES, Chart, chart_of_entries
from teuksep._errors import FileError, InvalidInput, warn
from teuksep._numbers import DoubleDouble, Result, join

VERSION = 2


@contextmanager
def blame(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns what goes wrong with the contents of a file into an error that names it."""
    try:
        yield
    except (ValueError, TypeError, OSError) as error:
        if isinstance(error, FileNotFoundError | PermissionError | FileError):
            raise
        raise FileError(f"{os.fspath(path)}: {error}") from error


def put(group: h5py.Group, name: str, x: Result) -> None:
    """Wide numbers get a twin of decimal text. Text and scalars are attributes, and None is left out."""
    if x is None or isinstance(x, str):
        group.attrs.update({} if x is None else {name: x})
        return
    (group if np.shape(x) else group.attrs)[name] = np.asarray(x)
    if isinstance(x, DoubleDouble):
        (group if x.shape else group.attrs)[name + "_exact"] = x.decimals().astype(bytes)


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
def replacing(path: str | os.PathLike[str], content: str, what: str) -> Iterator[h5py.File]:
    """Writes under another name and then renames, so that a failure loses nothing."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise FileError(f"{path} must be a regular file")
    if h5py.is_hdf5(target):
        with blame(path), h5py.File(target) as old:
            if not has(old, "content") or text(old, "content") != content:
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


def has(group: h5py.Group, name: str) -> bool:
    return name in group.attrs or name in group


def _has_unwritten_data(x: h5py.Dataset) -> bool:
    if x.is_virtual or not x.size:
        return False
    if x.chunks is None:
        return bool(x.id.get_storage_size() == 0)
    return bool(
        x.id.get_num_chunks() < math.prod(-(-size // chunk) for size, chunk in zip(x.shape, x.chunks, strict=True))
    )


def get(group: h5py.Group, name: str) -> Any:
    if name not in group.attrs and not isinstance(group.get(name), h5py.Dataset):
        raise InvalidInput(f"{group.name.rstrip('/')}/{name} is missing")
    if name not in group.attrs and _has_unwritten_data(group[name]):
        warn(f"{group.file.filename}: {group[name].name} has data that was never written, and reads as its fill value")
    x = np.asarray(group.attrs[name] if name in group.attrs else group[name][()])
    if x.dtype.names is None:
        return x
    members = {member[0].lower(): member for member in x.dtype.names}
    if len(x.dtype.names) != 2 or members.keys() != {"r", "i"}:
        raise InvalidInput(f"{name} must be a compound of two floats, named as r and i, Re and Im, or real and imag")
    return x[members["r"]] + 1j * x[members["i"]]


def one(group: h5py.Group, name: str) -> Any:
    if (x := get(group, name)).size != 1:
        raise InvalidInput(f"{name} must be one value, but has the shape {x.shape}")
    return x.item()


def text(group: h5py.Group, name: str) -> str:
    x = one(group, name)
    return (x.decode() if isinstance(x, bytes) else str(x)).strip()


def numbers(group: h5py.Group, name: str) -> Result:
    rounded = get(group, name)
    if not has(group, name + "_exact"):
        return rounded
    texts = get(group, name + "_exact").astype(str)
    is_infinite = np.char.endswith(texts, "inf")  # null infinity
    exact = DoubleDouble(np.where(is_infinite, "0", texts))
    exact.hi[is_infinite] = np.inf
    if rounded.dtype.kind != "c":
        return exact
    return join(*(part[..., 0] + 1j * part[..., 1] for part in (exact.hi, exact.lo)))


def with_axes(group: h5py.Group, name: str, axes: int) -> Result:
    """Numbers with so many axes. One more, of two elements, holds real and imaginary parts."""
    x = numbers(group, name)
    if len(x.shape) == axes + 1 and x.shape[-1] == 2 and not np.iscomplexobj(x):
        return x[..., 0] + 1j * x[..., 1]
    if len(x.shape) != axes:
        raise InvalidInput(f"{name} has the shape {x.shape}, but must have {axes} axes")
    return x


def listed(group: h5py.Group, name: str) -> Result:
    """A list, which may have the shape (n, 1) or (1, n)."""
    x = numbers(group, name)
    return x.reshape((-1,)) if sum(size > 1 for size in x.shape) <= 1 else with_axes(group, name, 1)


def require_content(file: h5py.File, content: str) -> None:
    if (version := one(file, "teuksep_format")) not in range(1, VERSION + 1):
        raise InvalidInput(f"teuksep_format is {version}, but this release reads versions 1 to {VERSION}")
    if (found := text(file, "content")) != content:
        raise InvalidInput(f"content is {found!r}, but must be {content!r}")


def frame(file: h5py.File) -> Frame:
    words: list[Any] = [text(file, x) for x in ("coordinates", "tetrad", "domain") if x != "domain" or has(file, x)]
    return Frame(*words)


def chart(file: h5py.File, radii: Result) -> Chart | None:
    readers = dict.fromkeys((*NUMBERS, *TABLES), numbers) | {"slicing": text, "result_r_power": one}
    entries = {name: read(file, name) for name, read in readers.items() if has(file, name)}
    return chart_of_entries(entries, radii) if entries else None
