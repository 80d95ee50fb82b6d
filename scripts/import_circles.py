"""Fails if modules import each other in a circle.

import-linter compares only siblings, so it misses a circle through a package's `__init__.py`.
"""

import sys
from graphlib import CycleError, TopologicalSorter

import grimp

graph = grimp.build_graph("unioncat", "workbench", "importers", "catalog", cache_dir=None)
imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
try:
    TopologicalSorter(imports).prepare()
except CycleError as error:
    sys.exit("These modules import each other in a circle:\n" + " -> ".join(error.args[1][::-1]))
