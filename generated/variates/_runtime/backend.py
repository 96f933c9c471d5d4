"""When numba serves a call. Both back ends give the same draws, so the choice is one of cost."""

from __future__ import annotations

import functools
import sys

BACKENDS = ("auto", "numpy", "numba")

# Work is counted in table draws, on each of which numba saves about 4 ns. Loading a kernel takes
# most of a second, so `auto` does it once numpy alone has lost about that much: the wait then
# at most doubles a job's time, however soon the job ends.
_WORK_THAT_PAYS = 200_000_000
_WORK_OF_A_CALL = 2_000

_work_done: dict[str, int] = {}


def check(backend: object, threads: object) -> None:
    """Refuse options that cannot be honoured."""
    if not isinstance(backend, str) or backend not in BACKENDS:
        raise ValueError(f"backend must be 'auto', 'numpy' or 'numba', not {backend!r}")
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads.__index__() < 1:
        raise ValueError(f"threads must be a whole number, at least 1, not {threads!r}")
    if backend == "numba" and (fault := _import_fault()):
        raise ImportError(
            f"backend='numba' needs numba, which cannot be imported ({fault}). "
            "Install it with `pip install numba`, or use backend='auto'."
        )


def compiled(backend: str, work: int, kernel: str) -> bool:
    """Count `work` toward the cost of loading `kernel`, and say whether to use it now."""
    if backend == "numpy":
        return False
    if backend == "numba":
        _work_done[kernel] = _WORK_THAT_PAYS
        return True
    done = _work_done.get(kernel, 0)
    if done < _WORK_THAT_PAYS:
        done = _work_done[kernel] = done + work + _WORK_OF_A_CALL
    return done >= _WORK_THAT_PAYS and not _import_fault()


@functools.cache
def _import_fault() -> str | None:
    """Import numba; return what stands in the way, if anything does."""
    try:
        import numba  # noqa: F401
    except (ImportError, OSError) as error:
        return str(error) or type(error).__name__
    if sys.modules["numba"].config.DISABLE_JIT:
        return "NUMBA_DISABLE_JIT is set"
    return None
