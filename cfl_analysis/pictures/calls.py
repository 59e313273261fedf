"""The picture of calls: functions in frames for their modules and classes."""

from collections.abc import Sequence

from cfl_analysis.pictures.picture import Picture
from cfl_analysis.pictures.quoting import cut
from cfl_analysis.pictures.scene import Edge, Node, Scene, counted
from cfl_analysis.program import Call, Function
from cfl_analysis.queries.call_view import CallView, module_of
from cfl_analysis.queries.routes import node_of

_WIDEST_NAME = 48
_LEGEND = {
    "source": "asked for with --from",
    "sink": "asked for with --to",
    "both": "asked for with --from and --to",
    "plain": "in the analysed code",
    "outside": "what it calls outside that code",
    "unresolved": "? its calls with no known target",
    "flow": "calls",
    "guessed": "may call: a guess",
    "indirect": "calls implicitly, or as a callback",
}


def draw_calls(view: CallView) -> Picture:
    narrowing = "narrow it with --from, --to, --depth or --no-guesses"
    return Picture(lambda: _scene(view), narrowing + ", or --modules" * (not view.by_module))


def _scene(view: CallView) -> Scene:
    nodes: dict[str, Node] = {}
    for function in view.functions:
        nodes[function.id] = _function_node(len(nodes), function, view)
    between: dict[tuple[str, str], list[Call]] = {}
    # A box for each outside name would draw lines from everywhere to `len`, so they are listed
    # beside each caller. Only one that was asked for has a box of its own.
    listed: dict[tuple[str, str], list[Call]] = {}
    for call in view.calls:
        callee = node_of(call)
        if call.outside and callee not in view.ends and callee not in nodes:
            look = "unresolved" if call.resolution == "unresolved" else "outside"
            listed.setdefault((call.caller, look), []).append(call)
            continue
        if callee not in nodes:
            nodes[callee] = _callee_node(len(nodes), call, view)
        between.setdefault((call.caller, callee), []).append(call)
    edges = [
        _edge(nodes[caller].id, nodes[callee].id, calls, view.by_module)
        for (caller, callee), calls in between.items()
    ]
    boxes = list(nodes.values())
    for (caller, look), calls in listed.items():
        home, names = nodes[caller], sorted(set(map(_name, calls)))
        if not view.by_module:
            edges.append(Edge(home.id, len(boxes), "leaves" if look == "outside" else "unknown"))
            boxes.append(
                Node(len(boxes), look, "\n".join(names), home.groups, None, _places(calls))
            )
        elif look == "outside":
            hint = f"{home.tooltip}, which also calls {', '.join(names)}"
            boxes[home.id] = boxes[home.id]._replace(tooltip=hint)
        else:
            note = f"? {counted(len(calls), 'unresolved call')}"
            boxes[home.id] = boxes[home.id]._replace(note=note)
    boxes.sort(key=lambda node: node.groups)
    caption = "Who calls whom. Frames are modules and classes."
    if view.by_module:
        caption = "Which module calls which. A number counts the places that call."
        caption += "\nOutside code is left out, unless it was asked for."
    caption = caption if view.calls else "No calls."
    size = len(boxes), len(edges)
    return Scene(
        lambda: boxes, lambda: edges, size, caption, _LEGEND, "TB" if view.by_module else "LR"
    )


def _look(name: str, view: CallView) -> str:
    if name in view.starts:
        return "both" if name in view.ends else "source"
    return "sink" if name in view.ends else "plain"


def _function_node(number: int, function: Function, view: CallView) -> Node:
    module, owner = function.module, function.owner
    groups: tuple[str, ...] = (module,)
    text = function.id.removeprefix(f"{owner or module}.")
    if view.by_module:
        groups = ()
        text = module
    elif function.name == module:
        text = "(top level)"
    elif owner:
        groups += (f"class {owner.removeprefix(f'{module}.')}",)
    hint = f"{function.place} {function.id}"
    look = _look(function.id, view)
    return Node(number, look, cut(text, 2 * _WIDEST_NAME), groups, function.place, hint)


def _callee_node(number: int, call: Call, view: CallView) -> Node:
    """A class with no constructor of its own, or an outside name that was asked for."""
    look, hint = _look(node_of(call), view), f"{call.callee}, called at {call.place}"
    if call.outside:
        return Node(number, look, _name(call), (), None, hint)
    module = module_of(call.callee, view.modules)
    text = call.callee.removeprefix(f"{module}.") + "()"
    return Node(number, look, cut(text, _WIDEST_NAME), (module,), None, hint)


def _name(call: Call) -> str:
    if call.resolution == "unresolved":
        return cut(f"? {call.callee}", _WIDEST_NAME)
    return cut(call.callee.removeprefix("builtins."), _WIDEST_NAME)


def _places(calls: Sequence[Call]) -> str:
    return ", ".join(dict.fromkeys(str(call.place) for call in calls))


def _edge(tail: int, head: int, calls: Sequence[Call], by_module: bool) -> Edge:
    """One edge for all the calls, which looks as sure as the surest of them."""
    resolved = [call for call in calls if call.resolution == "resolved"]
    if resolved:
        look = "flow" if any(call.kind == "call" for call in resolved) else "indirect"
    else:
        look = "guessed" if calls[0].resolution == "guessed" else "unknown"
    text = str(len({call.place for call in calls})) if by_module else ""
    return Edge(tail, head, look, text, _places(calls))
