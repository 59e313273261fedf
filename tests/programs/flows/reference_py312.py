"""The sections of the language reference that Python 3.12 added."""
from marks import sink, source


def case_3_3_11_buffer_types():
    class Packet:
        def __init__(self, body, label):
            self.body, self.label = body, label

        def __buffer__(self, flags):
            return memoryview(self.body.encode())

        def __release_buffer__(self, view):
            view.release()

    sink(memoryview(Packet(source(), "a")).tobytes())  # flow
    sink(memoryview(Packet("a", source())).tobytes())  # no flow


def case_7_14_type():
    x = y = source()
    type Alias = x
    sink(Alias.__value__)  # missed
    sink(Alias.__name__)  # no flow
    type y = int
    sink(y)  # no flow


def case_8_10_1_generic_functions():
    T = source()

    def pick[T, *Ts, **P](value: T, *rest: *Ts) -> T:
        return value

    def parameter[T]():
        return T

    sink(pick(T))  # flow
    sink(pick("a", T))  # no flow
    sink(parameter())  # over-reported
    sink(pick.__type_params__[0].__name__)  # no flow


def case_8_10_2_generic_classes():
    class Stack[T: (str, bytes)]:
        def __init__(self):
            self.items: list[T] = []

        def push(self, item: T):
            self.items.append(item)

    class Names(Stack[str]):
        pass

    dirty, clean = Names(), Stack[str]()
    dirty.push(source())
    clean.push("a")
    sink(dirty.items)  # flow
    sink(clean.items)  # no flow


def case_8_10_3_generic_type_aliases():
    x = source()
    type Tagged[T] = (T, x)
    sink(Tagged.__value__[1])  # missed
    sink(Tagged.__value__[0])  # no flow
