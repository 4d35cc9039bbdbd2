"""Checks that Ctrl-C still reaches Python, and can cancel a solve on another thread.

Usage: check_interrupt.py PATH/libplume.so
"""
import ctypes
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

ENDLESS = b"""
physics = { rayleigh = 1e4, prandtl = 0.71 }
mesh.cells = [8, 8]
boundary.left.temperature = 1
boundary.right.temperature = 0
time = { step = 1e-3, end = 1e4 }
"""
CANCELLED = 4

# A shell starts a background job with this signal ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
library, simulator = ctypes.CDLL(sys.argv[1]), ctypes.c_uint64()
assert library.plume_create(ENDLESS, None, None, None, ctypes.byref(simulator)) == 0
with ThreadPoolExecutor() as pool:
    solve = pool.submit(library.plume_solve, simulator, None)
    try:
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        solve.result()
    except KeyboardInterrupt:
        library.plume_cancel(simulator)
assert solve.result() == CANCELLED
assert library.plume_step(simulator, None) == 0
print("Ctrl-C reaches Python, and the simulator goes on")
