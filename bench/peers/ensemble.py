"""Shared-matrix ensemble (first order, lagged buoyancy) for the side-heated cavity in FEniCSx 0.5, MUMPS.

/usr/bin/python3 ensemble.py CELLS RAYLEIGH STEP STEPS MEMBERS      (also under mpirun)
Member j starts from u = 0, T = 1 - x + a sin(pi x) sin(pi y), with a evenly spaced in [-0.1, 0.1].
Each step factors the flow and heat matrices once and solves for every member. A single member is faster with GMRES on a
factorisation kept for ten steps, started from an extrapolation, so that is what it gets.
"""
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc
from ufl import div, dot, dx, grad, inner

cells, steps, members = int(sys.argv[1]), int(sys.argv[4]), int(sys.argv[5])
prandtl = 0.71
start = time.perf_counter()
square = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells)
rayleigh, step = (fem.Constant(square, float(value)) for value in sys.argv[2:4])
p1, p2 = (ufl.FiniteElement("CG", ufl.triangle, k) for k in (1, 2))
flow_space = fem.FunctionSpace(square, ufl.MixedElement([ufl.VectorElement(p2), p1]))
heat_space = fem.FunctionSpace(square, p2)
old_flow, mean_flow, new_flow = (fem.Function(flow_space) for _ in range(3))
old_heat, new_heat, wall_heat = (fem.Function(heat_space) for _ in range(3))
wall_heat.interpolate(lambda x: 1 - x[0])


def skew(a: ufl.core.expr.Expr, w: ufl.core.expr.Expr, z: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    return 0.5 * inner(dot(grad(w), a), z) - 0.5 * inner(dot(grad(z), a), w)


class System:
    def __init__(self, left: ufl.Form, right: ufl.Form, fixed: list[fem.DirichletBCMetaClass],
                 solution: fem.Function) -> None:
        self.left, self.right, self.fixed, self.solution = fem.form(left), fem.form(right), fixed, solution
        self.matrix = fem.petsc.create_matrix(self.left)
        self.solver = PETSc.KSP().create(square.comm)
        self.solver.setType("preonly" if members > 1 else "fgmres")
        self.solver.setTolerances(rtol=1e-9)
        self.solver.setInitialGuessNonzero(members == 1)
        self.past = []
        self.solver.getPC().setType("lu")
        self.solver.getPC().setFactorSolverType("mumps")
        self.solver.setOperators(self.matrix)
        self.solver.setFromOptions()

    def assemble(self) -> None:
        self.matrix.zeroEntries()
        fem.petsc.assemble_matrix(self.matrix, self.left, bcs=self.fixed)
        self.matrix.assemble()
        self.lifting = fem.petsc.create_vector(self.right)
        fem.petsc.apply_lifting(self.lifting, [self.left], [self.fixed])
        self.lifting.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)

    def solve(self) -> np.ndarray:
        right = fem.petsc.assemble_vector(self.right)
        right.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        right.axpy(1, self.lifting)
        fem.petsc.set_bc(right, self.fixed)
        if members == 1:
            self.solver.getPC().setReusePreconditioner(len(self.past) % 10 != 0)
            if len(self.past) > 2:
                self.solution.x.array[:] = 3 * (self.past[-1] - self.past[-2]) + self.past[-3]
        self.solver.solve(right, self.solution.vector)
        self.solution.x.scatter_forward()
        if members == 1:
            self.past.append(self.solution.x.array.copy())
        return self.solution.x.array


PETSc.Options()["mat_mumps_icntl_14"] = 100
(u, p), (v, q) = ufl.TrialFunctions(flow_space), ufl.TestFunctions(flow_space)
t, s = ufl.TrialFunction(heat_space), ufl.TestFunction(heat_space)
u0, mean = ufl.split(old_flow)[0], ufl.split(mean_flow)[0]
walls = mesh.locate_entities_boundary(square, 1, lambda x: np.full(x.shape[1], True))
sides = mesh.locate_entities_boundary(square, 1, lambda x: np.isclose(x[0], 0) | np.isclose(x[0], 1))
parts = [flow_space.sub(0).sub(k) for k in (0, 1)]
flow = System(
    (inner(u, v) / step + skew(mean, u, v) + prandtl * inner(grad(u), grad(v))
     - p * div(v) - q * div(u) - 1e-13 * p * q) * dx,
    (inner(u0, v) / step - skew(u0 - mean, u0, v) + prandtl * rayleigh * old_heat * v[1]) * dx,
    [fem.dirichletbc(0.0, fem.locate_dofs_topological(part, 1, walls), part) for part in parts], new_flow)
heat = System(
    (t * s / step + skew(mean, t, s) + inner(grad(t), grad(s))) * dx,
    (old_heat * s / step - skew(u0 - mean, old_heat, s)) * dx,
    [fem.dirichletbc(wall_heat, fem.locate_dofs_topological(heat_space, 1, sides))], new_heat)

flows = np.zeros((members, old_flow.x.array.size))
heats = np.zeros((members, old_heat.x.array.size))
for j, a in enumerate(np.linspace(-0.1, 0.1, members)):
    old_heat.interpolate(lambda x: 1 - x[0] + a * np.sin(np.pi * x[0]) * np.sin(np.pi * x[1]))
    heats[j] = old_heat.x.array

for _ in range(steps):
    mean_flow.x.array[:] = flows.mean(axis=0)
    flow.assemble()
    heat.assemble()
    for j in range(members):
        old_flow.x.array[:], old_heat.x.array[:] = flows[j], heats[j]
        flows[j], heats[j] = flow.solve(), heat.solve()
seconds = time.perf_counter() - start

norms = fem.form(inner(u0, u0) * dx), fem.form(old_heat**2 * dx)


def squared_norms(flow_values: np.ndarray, heat_values: np.ndarray) -> np.ndarray:
    old_flow.x.array[:], old_heat.x.array[:] = flow_values, heat_values
    return np.array([square.comm.allreduce(fem.assemble_scalar(norm)) for norm in norms])


flow_mean, heat_mean = flows.mean(axis=0), heats.mean(axis=0)
rms = np.sqrt(squared_norms(flow_mean, heat_mean)[0])
variance = np.mean([squared_norms(f - flow_mean, h - heat_mean) for f, h in zip(flows, heats)], axis=0)
if square.comm.rank == 0:
    print(f"velocity_rms={rms:.10g} variance_velocity={variance[0]:.10g} "
          f"variance_temperature={variance[1]:.10g} seconds={seconds:.3f}")
