"""Lists the models of a small formula through the library whose path is the argument."""
import ctypes
import sys

magpie = ctypes.CDLL(sys.argv[1])
magpie.ipasir_init.restype = ctypes.c_void_p
solver = ctypes.c_void_p(magpie.ipasir_init())


def add(*clause):
    for literal in (*clause, 0):
        magpie.ipasir_add(solver, literal)


add(1, 2)
add(-1, 3)
models = []
while magpie.ipasir_solve(solver) == 10:
    models.append([magpie.ipasir_val(solver, variable) for variable in (1, 2, 3)])
    add(*(-literal for literal in models[-1]))
magpie.ipasir_release(solver)
print(sorted(models))
