import gc
import weakref

from cfl_analysis import collector


class Node:
    pass


def test_a_large_analysis_skips_the_young_generations_and_is_freed_before_the_next():
    with collector.paused():
        node = Node()
        node.cycle = [node, *([] for _ in range(600_000))]
    gone = weakref.ref(node)
    assert gc.isenabled()
    assert gc.get_count()[0] < 10_000
    del node
    assert gone() is not None
    collector.free_earlier_trees()
    assert gone() is None
