"""Renders most of what rich can render."""

import io
import logging
from dataclasses import dataclass

import rich
from rich import box
from rich.align import Align
from rich.bar import Bar
from rich.columns import Columns
from rich.console import Console, Group
from rich.json import JSON
from rich.layout import Layout
from rich.live import Live
from rich.logging import RichHandler
from rich.markdown import Markdown
from rich.padding import Padding
from rich.panel import Panel
from rich.pretty import Pretty
from rich.progress import Progress, SpinnerColumn
from rich.prompt import IntPrompt
from rich.syntax import Syntax
from rich.table import Table
from rich.text import Text
from rich.tree import Tree

PAGE = """# Title
Some *soft*, **loud** and `coded` [words](page.html).

> A quote

1. one
2. two
   - inner

| a | b |
|---|---|
| 1 | 2 |

---
```python
print(1)
```
"""


@dataclass
class Item:
    name: str
    tags: list


console = Console(file=io.StringIO(), force_terminal=True, width=70, record=True)
table = Table("name", "size", title="Files", caption="two", box=box.ROUNDED, expand=True)
table.add_row("[bold red]first[/] :smile:", "12")
table.add_row(Text("second " * 20, justify="full"), Panel("3"))
tree = Tree("root")
tree.add("branch").add(table)
layout = Layout()
layout.split_column(Layout(name="top", size=3), Layout(name="rest"))
layout["rest"].split_row(Layout(Panel("left")), Layout("right"))
for renderable in (
    table,
    tree,
    layout,
    Markdown(PAGE),
    Syntax("def f(x):\n    return x\n", "python", line_numbers=True, indent_guides=True),
    Panel(Group(Align.center("middle"), Padding("padded", 1)), title="Panel"),
    Columns([str(n) * n for n in range(12)]),
    JSON('{"a": [1, null]}'),
    Pretty({"items": [Item("x" * 40, [1, 2])] * 3}),
    Bar(10, 2, 7),
    Text.from_ansi("\x1b[1;32mgreen\x1b[0m 漢字"),
    [1, "two", 3.0],
):
    console.print(renderable)
console.rule("rule")
console.log("logged", {"a": 1})
rich.inspect(table, console=console, methods=True)
logging.basicConfig(handlers=[RichHandler(console=console)], level="INFO")
logging.info("GET /index 200")
try:
    {}["missing"]
except KeyError:
    console.print_exception(show_locals=True)
with Progress(SpinnerColumn(), *Progress.get_default_columns(), console=console) as progress:
    for _ in progress.track(range(3)):
        progress.refresh()
with Live(table, console=console, auto_refresh=False) as live:
    live.update(tree, refresh=True)
with console.status("working"), console.capture():
    console.print("captured")
IntPrompt.ask("number", console=console, stream=io.StringIO("x\n4\n"))
console.export_html(clear=False)
console.export_svg(clear=False)
console.export_text()
