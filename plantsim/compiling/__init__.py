"""Turns equations into machine code, through the documented interfaces of numba and llvmlite.

marks         What marks an equation, and what a kernel can do beyond plain Python
jit           Kernels and parts' functions, compiled at first use
compiler      Hands them to numba, each with a cache folder of its own
tracing       Writes the solver's sums in LLVM's language
machine_code  Assembles those sums, keeps them in the cache, and loads them

A function that is called by its address is a C function. It takes the address of each record, and last that
of a 64-bit flag, which it sets to 1 when it has run to its end. A C function cannot raise an error.
"""
