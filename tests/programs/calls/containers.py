class Key:
    def __hash__(self): return 1
class Same:
    def __eq__(self, other): return True
class Shown:
    def __repr__(self): return "shown"
class Table(dict):
    def __str__(self): return "table"
class Printer:
    def show(self, node): getattr(self, f"_SHOW_{type(node).__name__}".lower())()
    def _show_key(self): pass
    def _other(self): pass


def in_a_tuple(key): return hash((key, 1))
def by_set(keys): return set(keys)
def by_frozenset(keys): return frozenset(keys)
def by_fromkeys(keys): return dict.fromkeys(keys)
def by_display(key): return {key}
def by_dict_display(key): return {key: 1}
def by_get(key): return {}.get(key)
def by_list(keys): return list(keys), {1: keys}
def nested_key(key):
    table = {}
    table[(key, 1), 2] = 3
def added(key): set().add((key, 1))
def compared(one, other): return (one,) == (other,)
def compared_with_none(one): return [one] == None
def shown(items): return f"{items}"
def of_a_number(value):
    if isinstance(value, int):
        return str(value)


in_a_tuple(Key()), by_set([Key()]), by_frozenset([Key()]), by_fromkeys([Key()])
by_display(Key()), by_dict_display(Key()), by_get(Key()), by_list([Key()])
nested_key(Key()), added(Key()), compared(Same(), Same()), compared_with_none(Same())
shown({"a": [Shown()]}), of_a_number(1), of_a_number(Table())
Printer().show(Key())
