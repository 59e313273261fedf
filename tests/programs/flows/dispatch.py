"""Calls with many possible callees, which share a dispatcher."""

from marks import sink, source


class Shape:
    label = "a"


class Shape0(Shape):
    def draw(self, rows, text='a'):
        return text


class Shape1(Shape):
    def draw(self, rows, text='a'):
        rows.append(text)
        return 'a'


class Shape2(Shape):
    def draw(self, rows, text='a'):
        raise ValueError(text)


class Shape3(Shape):
    def draw(self, rows, text='a'):
        return self.label


class Shape4(Shape):
    def draw(self, rows, text='a'):
        return 'a'


class Shape5(Shape):
    def draw(self, rows, text='a'):
        return 'a'


class Shape6(Shape):
    def draw(self, rows, text='a'):
        return 'a'


class Shape7(Shape):
    def draw(self, rows, text='a'):
        return 'a'


class Shape8(Shape):
    def draw(self, rows, text='a'):
        return 'a'


class Shape9(Shape):
    def draw(self, rows, text='a'):
        return 'a'


SHAPES = [Shape0(), Shape1(), Shape2(), Shape3(), Shape4(), Shape5(), Shape6(), Shape7(), Shape8(), Shape9()]


def case_each_call_keeps_its_own_values():
    for shape in SHAPES:
        rows, others = [], []
        try:
            sink(shape.draw(others, text="a"))  # no flow
        except ValueError as error:
            sink(error)  # no flow
        try:
            sink(shape.draw(rows, text=source()))  # flow
        except ValueError as error:
            sink(error)  # flow
        sink(rows)  # flow
        sink(others)  # no flow
