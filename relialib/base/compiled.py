"""How the few loops that NumPy cannot vectorise are compiled."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function with Numba on its first call. Use it as a decorator.

    The machine code is kept beside the source, or else in the user's cache folder. Kernels release the interpreter
    lock, so threads run them side by side. One whose name starts with an underscore is inlined into its callers.

    Numba's cache does not notice a change in another file, so a kernel that calls one there needs a guard, as
    `noisy_counts` has.
    """
    inline = "always" if function.__name__.startswith("_") else "never"  # A call in a loop keeps it from vectorising.
    # "numpy" lets a division by zero give infinity, and "contract" lets a * b + c be one instruction.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "inline": inline}
    options["no_cfunc_wrapper"] = True  # No kernel is called from C, and compiling that entry slows a first run.
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder at all can be written to.
        return cast(Function, numba.njit(**options)(function))


def usable_cores() -> int:
    """Return how many threads to run: NUMBA_NUM_THREADS if set, else the cores that this process may use."""
    return int(os.environ.get("NUMBA_NUM_THREADS") or vars(numba.config)["NUMBA_NUM_THREADS"])
