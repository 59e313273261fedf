"""A value that is written to a file, and read back under the same path."""
import os
import shutil
import io
import tempfile
from pathlib import Path

from marks import sink, source


def case_one_function():
    with tempfile.TemporaryDirectory() as folder:
        path, other = os.path.join(folder, "a"), os.path.join(folder, "b")
        with open(other, "w") as file:
            file.write("plain")
        with open(path, "w") as file:
            file.write(source())
        with open(path) as file:
            sink(file.read())  # flow
        with open(other) as file:
            sink(file.read())  # no flow
        sink(path)  # no flow


def case_read_before_the_write():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a")
        path.write_text("plain")
        sink(path.read_text())  # no flow
        path.write_text(source())
        sink(path.read_text())  # flow
        with path.open("rb") as file:
            sink(file.read())  # flow
        with open(str(path), "a") as file:
            sink(file.name)  # no flow


def case_a_temporary_file():
    with tempfile.NamedTemporaryFile("w", delete=False) as file:
        shutil.copyfileobj(io.StringIO(source()), file)
    sink(Path(file.name).read_text())  # flow
    os.remove(file.name)


def keep(text, path):
    Path(path).write_text(text)


def kept(text, folder):
    path = os.path.join(folder, str(len(text)))
    keep(text, path)
    return path


def read(path):
    with open(path) as file:
        return file.read()


def shouted(path):
    return read(path) + "!"


def case_helpers():
    with tempfile.TemporaryDirectory() as folder:
        first, second = kept(source(), folder), kept("x", folder)
        sink(read(first))  # flow
        sink(shouted(first))  # flow
        sink(read(second))  # no flow
        sink(first)  # no flow
        sink(list(map(read, [first])))  # missed
        keep(source(), second)
        sink(shouted(second))  # flow
