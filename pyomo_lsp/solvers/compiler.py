"""As a program: compile MODULE FUNCTION with Numba, and save its machine code at PATH."""

import hashlib
import inspect
import os
import sys
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
from llvmlite import binding

from .compiled import ENTRY, parameter_kinds, target_machine


def machine_code(module_name: str, function_name: str) -> bytes:
    module = import_module(module_name)
    function = getattr(module, function_name)
    for name, helper in inspect.getmembers(module, inspect.isfunction):
        if helper is not function:
            setattr(module, name, numba.njit(helper, error_model="numpy", forceinline=True, _nrt=False))
    scalars = {int: numba.int64, float: numba.float64}
    types = [
        scalars.get(kind) or numba.types.CPointer(numba.from_dtype(np.dtype(kind)))
        for kind in parameter_kinds(function)
    ]
    compiled = numba.cfunc(numba.void(*types), error_model="numpy", _nrt=False)(function)
    code = binding.parse_assembly(compiled.inspect_llvm())
    code.get_function(compiled.native_name).name = ENTRY
    for part in code.functions:
        if not part.is_declaration and part.name != ENTRY:
            part.linkage = "internal"
    machine = target_machine()
    builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(code, builder)
    # Whatever it called in Numba's own library would be missing where the code is loaded.
    if missing := [f.name for f in code.functions if f.is_declaration and not f.name.startswith("llvm.")]:
        raise RuntimeError(f"the code is not self-contained: {missing}")
    return bytes(machine.emit_object(code))


def _save(module_name: str, function_name: str, path: str) -> None:
    code, temporary = machine_code(module_name, function_name), Path(f"{path}.{os.getpid()}")
    temporary.write_bytes(hashlib.sha256(code).digest() + code)
    temporary.replace(path)


if __name__ == "__main__":
    _save(*sys.argv[1:])
