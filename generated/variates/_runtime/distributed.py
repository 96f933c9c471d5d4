"""A frozen law as a lazy dask array.

The workers need numpy and scipy, but not the built package: its source travels in the graph, and a
worker that lacks this very edition unpacks it under a name of its own.
"""

from __future__ import annotations

import functools
import hashlib
import io
import pickle
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .source import Source, numpy_bit_generators
from .types import Array

_PACKAGE = __name__.rsplit(".", 2)[0]


def dask_array(
    law: Any, size: Any, chunks: Any = "auto", rng: Any = None, dtype: Any = None
) -> Any:
    """Draws of a univariate `law`, each chunk from its own spawned stream.

    The values depend on `rng` and on the chunks, never on the workers. `rng` gives up four words.
    """
    try:
        import dask
        import dask.array as da
    except ImportError as error:
        raise ImportError("to_dask needs dask: pip install 'dask[array,distributed]'") from error

    # An empty draw has the law itself refuse a wrong dtype now, rather than on a worker.
    options = {} if dtype is None else {"dtype": dtype}
    dtype = law.sample(size=0, rng=0, **options).dtype
    if size is None:
        raise ValueError("a dask array needs a size")
    shape = np.broadcast_shapes(size)  # refuses what numpy would
    chunks = da.core.normalize_chunks(chunks, shape, dtype=dtype)

    source = Source(rng)
    kind = type(source.generator.bit_generator)
    kind = kind if kind in numpy_bit_generators() else np.random.PCG64
    order = (_pack(law), source.words(4).tolist(), kind.__name__, options)
    token = dask.base.tokenize(edition(), order, chunks)
    parcel = dask.delayed((_archive(), order), name=f"parcel-{token}", traverse=False)
    return da.map_blocks(
        _courier(__name__, edition()),
        parcel,
        name=f"sample-{token}",
        chunks=chunks,
        dtype=dtype,
        meta=np.empty((0,) * len(shape), dtype),
    )


def draw_chunk(order: tuple[Any, ...], place: tuple[int, ...], shape: tuple[int, ...]) -> Array:
    """The chunk at `place` in the grid of chunks; this runs on a worker."""
    law, entropy, kind, options = order
    bits = getattr(np.random, kind)(np.random.SeedSequence(entropy, spawn_key=place))
    return _unpack(law).sample(size=shape, rng=bits, **options)


@functools.cache
def edition() -> str:
    """A digest of the package's source."""
    return hashlib.sha256(repr(_sources()).encode()).hexdigest()[:16]


@functools.cache
def _sources() -> list[tuple[str, bytes]]:
    root = Path(__file__).parents[1]
    return sorted((f.relative_to(root).as_posix(), f.read_bytes()) for f in root.rglob("*.py"))


@functools.cache
def _archive() -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in _sources():
            archive.writestr(name, text)
    return buffer.getvalue()


def _courier(module: str, wanted: str) -> Callable[..., Array]:
    """The task of a chunk. As a local function that uses no global, it is pickled by value."""

    def draw(parcel: Any, block_info: Any = None) -> Any:
        import atexit
        import importlib
        import io
        import shutil
        import sys
        import tempfile
        import zipfile

        archive, order = parcel
        alias = f"varigen_package_{wanted}"
        aliased = ".".join([alias, *module.split(".")[-2:]])

        def find(name: str) -> Any:
            try:
                found = importlib.import_module(name)
                return found if found.edition() == wanted else None
            except (ImportError, AttributeError):
                return None

        here = find(module) or find(aliased)
        if here is None:
            # Threads that race here each unpack a whole copy, and the first on the path serves.
            folder = tempfile.mkdtemp(prefix="varigen-")
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            zipfile.ZipFile(io.BytesIO(archive)).extractall(f"{folder}/{alias}")
            sys.path.append(folder)
            here = importlib.import_module(aliased)
        chunk = block_info[None]
        return here.draw_chunk(order, chunk["chunk-location"], chunk["chunk-shape"])

    return draw


class _Packer(pickle.Pickler):
    """Stores the names of the package's modules relative to it, as a worker may rename it."""

    def persistent_id(self, value: Any) -> bytes | None:
        if isinstance(value, str) and value.startswith(f"{_PACKAGE}.") and value in sys.modules:
            return value.removeprefix(_PACKAGE).encode()
        return None


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, relative_name: bytes) -> str:
        return _PACKAGE + relative_name.decode()


def _pack(law: Any) -> bytes:
    buffer = io.BytesIO()
    _Packer(buffer, protocol=5).dump(law)
    return buffer.getvalue()


@functools.lru_cache(maxsize=8)  # a worker sets a law up once for all its chunks
def _unpack(law: bytes) -> Any:
    return _Unpacker(io.BytesIO(law)).load()
