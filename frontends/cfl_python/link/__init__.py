"""Links the resolved units into one labelled graph.

A node is one version of one value. A call is an opening parenthesis into the callee's parameters
and a closing one back from its result, from what it raises, and from what it adds to each
argument. Attributes, items, entries and captured variables are all fields, with store and load
edges. A callee is linked before its callers, so that they know which arguments it changes and which
aliases it makes; a recursive call assumes that it changes them all.
"""

from cfl_python.link.bodies import link_unit
from cfl_python.link.class_tests import ClassTests
from cfl_python.link.control import finish_handlers
from cfl_python.link.dependencies import link_aliases, link_metadata, link_provided
from cfl_python.link.frames import Linker
from cfl_python.link.given import link_given
from cfl_python.link.graph import GraphBuilder
from cfl_python.link.parents import Parents
from cfl_python.link.shared import Shared
from cfl_python.resolve.world import World


def link(w: World) -> Linker:
    """Needs room for deep recursion."""
    w.disconnect()
    graph = GraphBuilder()
    linker = Linker(w, graph, Shared(graph, w), Parents(w), ClassTests(w, graph), link_unit)
    for unit in w.units:
        if not linker.ports_of(unit).started:
            link_unit(linker, unit)
    link_aliases(linker)
    link_metadata(linker)
    link_provided(linker)
    link_given(linker)
    linker.shared.finish()
    finish_handlers(linker)
    graph.flush()
    linker.plans.clear()
    linker.dispatchers.clear()
    linker.shared.callers.clear()
    return linker
