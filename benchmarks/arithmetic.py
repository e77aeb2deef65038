"""How far a kernel is from the processor's arithmetic limit: the time of its operations at the peak rate."""

import re
import time
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any
from unittest.mock import patch

import llvmlite.binding as llvm
import numpy as np
from numba.core.registry import CPUDispatcher

from benchmarks.timing import Row
from twin.core.compiling.kernels import KernelLibrary, Pipeline

_KINDS = (
    r"= f(?:add|sub|mul) ",
    r"= fdiv |call .*@llvm\.sqrt\.",
    r"call .*@(?:llvm\.)?(?:sin|cos|sincos|tan|asin|acos|atan|atan2|exp|log|log10|pow|tanh|erf|hypot)[.(]",
)
_counts = np.zeros(len(_KINDS), np.int64)


class _CountingLibrary(KernelLibrary):
    def _optimize_final_module(self) -> None:
        """The optimised code, with a count after each operation."""
        super()._optimize_final_module()
        lines = []
        for line in str(self._final_module).splitlines():
            lines.append(line)
            for kind in (kind for kind, pattern in enumerate(_KINDS) if re.search(pattern, line)):
                lanes = found[1] if (found := re.search(r"<(\d+) x double>", line)) else 1
                counter = f"ptr inttoptr (i64 {_counts[kind:].ctypes.data} to ptr)"
                lines.append(f"  %count.{len(lines)} = atomicrmw add {counter}, i64 {lanes} monotonic")
        self._final_module = llvm.parse_assembly("\n".join(lines))


class _CountingPipeline(Pipeline):
    library_class = _CountingLibrary


def beside_limit(name: str, kernel: str, work: Callable[[], object], work_s: float, steps: float) -> Row:
    """`work` calls the kernel that has this dotted name, and has taken `work_s` for its steps."""
    module, _, attribute = kernel.rpartition(".")
    real: Any = getattr(import_module(module), attribute)
    counting = CPUDispatcher(real.py_func, targetoptions=real.targetoptions, pipeline_class=_CountingPipeline)
    _counts[:] = 0
    with patch(kernel, counting):
        work()
    plain, slow, functions = _counts / steps
    step_ns, limit_ns = 1e9 * work_s / steps, 1e9 * (plain + slow) / _peak_a_second()
    note = (
        f"{step_ns / limit_ns:.0f} times the limit: {plain:.0f} sums and products, {slow:.0f} quotients and roots "
        f"and {functions:.1f} functions a step, at {_peak_a_second() / 1e9:.0f} billion a second"
    )
    return Row(name, step_ns, limit_ns, "ns", "limit", target=0.0, note=note)


@cache
def _peak_a_second() -> float:
    """Of one core, in a product of large matrices, which fills every vector unit."""
    matrix, times_s = np.ones((1500, 1500)), []
    for _ in range(5):
        start = time.process_time()
        matrix @ matrix
        times_s.append(time.process_time() - start)
    return 2 * len(matrix) ** 3 / min(times_s)
