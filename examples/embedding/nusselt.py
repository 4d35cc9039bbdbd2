"""Finds the cavity's Nusselt number at three Rayleigh numbers from NumPy views of the fields.

Usage: nusselt.py PATH/libplume.so
"""
import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_size_t, c_uint64
from typing import Any

import numpy as np
from numpy.typing import NDArray

CAVITY = b"""
physics = { rayleigh = 1e3, prandtl = 0.71 }
mesh = { cells = [24, 24], grading = 0.5 }
boundary.left.temperature = 1
boundary.right.temperature = 0
"""
PUBLISHED = {1e3: 1.118, 1e4: 2.24475, 1e5: 4.52164}  # de Vahl Davis 1983; Hortmann et al. 1990
TEMPERATURE, VELOCITY_X = 0, 2

# The integrals of products of a quadratic triangle's shape functions, over its area.
MASS = np.array([[6, -1, -1, 0, -4, 0], [-1, 6, -1, 0, 0, -4], [-1, -1, 6, -4, 0, 0],
                 [0, 0, -4, 32, 16, 16], [-4, 0, 0, 16, 32, 16], [0, -4, 0, 16, 16, 32]]) / 180

library = ctypes.CDLL(sys.argv[1])
library.plume_last_error.restype = c_char_p


def call(function: str, *arguments: object) -> None:
    if library[function](*arguments) != 0:
        raise RuntimeError(library.plume_last_error().decode())


def view(function: str, item: type[Any], *arguments: object) -> NDArray[Any]:
    """No copy is made, so the array must not be used after plume_destroy."""
    items, length = POINTER(item)(), c_size_t()
    call(function, *arguments, byref(items), byref(length))
    array: NDArray[Any] = np.ctypeslib.as_array(items, (length.value,))
    array.flags.writeable = False
    return array


simulator, rayleigh = c_uint64(), c_uint64()
call("plume_create", CAVITY, None, None, None, byref(simulator))
call("plume_get_input", simulator, b"physics.rayleigh", byref(rayleigh))
points = view("plume_get_points", c_double, simulator).reshape(-1, 3)
cells = view("plume_get_cells", c_int32, simulator).reshape(-1, 6)
areas = np.abs(np.linalg.det(points[cells[:, 1:3], :2] - points[cells[:, :1], :2])) / 2

for value, published in PUBLISHED.items():
    call("plume_set", simulator, rayleigh, c_double(value))
    call("plume_solve", simulator, None)
    temperature = view("plume_read_field", c_double, simulator, TEMPERATURE)
    velocity = view("plume_read_field", c_double, simulator, VELOCITY_X)
    # Conduction carries 1 across the cavity, and the flow carries the mean of u T.
    nusselt = 1 + np.einsum("c,ci,ij,cj", areas, velocity[cells], MASS, temperature[cells])
    print(f"Ra {value:.0e}: Nu {nusselt:.4f}, published {published}")
    if not abs(nusselt / published - 1) < 1e-3:
        sys.exit("the Nusselt number is off")
call("plume_destroy", simulator)
