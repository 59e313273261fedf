"""Tables of methods that are built from `dir` or `inspect.getmembers`."""
import inspect

from marks import sink, source


class Shell:
    def __init__(self):
        self.commands = {n[3:]: getattr(self, n) for n in dir(self) if n.startswith("do_")}
    def do_say(self, text):
        sink(text)  # flow
    def explain(self, text):
        sink(text)  # no flow
def case_by_the_start_of_the_name():
    shell = Shell()
    shell.commands["say"](source())
    shell.explain("a")


def listens(method):
    method.event = "saved"
    return method
class Plugin:
    @listens
    def on_save(self, text):
        sink(text)  # flow
    def helper(self, text):
        sink(text)  # no flow
def listeners(plugin):
    return [method for _, method in inspect.getmembers(plugin) if hasattr(method, "event")]
def case_by_a_decorator_s_mark():
    plugin = Plugin()
    for listener in listeners(plugin):
        listener(source())
    plugin.helper("a")


class Checks:
    def __init__(self, prefix):
        self.prefix = prefix
    def first(self, text):
        sink(text)  # flow
        sink(self.prefix)  # no flow
    def second(self, text):
        return text
def case_all_methods():
    for name, check in inspect.getmembers(Checks("a"), inspect.ismethod):
        if not name.startswith("_"):
            result = check(source())
    sink(result)  # flow


class Record:
    def __init__(self, note):
        self.note = note
def case_members_as_data():
    sink(dict(inspect.getmembers(Record(source())))["note"])  # flow
    sink([name for name, _ in inspect.getmembers(Record(source()))])  # no flow
