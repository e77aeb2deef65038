"""How `twin.core.jit` drives numba: each building block once, on every core, and each kernel as one whole."""
