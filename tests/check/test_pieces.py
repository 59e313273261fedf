"""Pieces of a text that can do no harm. Hostile requests reach the marked lines and no others."""

import pytest

from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

HEAD = "import os, requests\nfrom pathlib import Path\nfrom flask import abort, request\n"
PROGRAMS = {
    "the last name of a path": """
def view():
    path = request.args["a"]
    open(path.split("/")[-1])
    open(os.path.split(path)[1])
    open(os.path.split(path)[0])  # CFL104
    open(path.rpartition("/")[2])
    open(path.rpartition("/")[0])  # CFL104
    open(path.split("/", 1)[-1])  # CFL104
    open(path.split(",")[-1])  # CFL104
    open(path.split()[-1])  # CFL104
    os.system(path.split("/")[-1])  # CFL102
    stem, extension = os.path.splitext(path)
    open("upload" + extension)
    open(stem)  # CFL104
    parts = path.rsplit(os.sep, 1)
    open(parts[0])  # CFL104
    open(parts[1])
""",
    "what follows the last dot": """
def view():
    name = request.args["a"]
    open("upload." + name.rsplit(".", 1)[-1].lower())
    open(f"upload.{name.split('.')[-1]}")
    open(os.path.join("files", name.split(".")[-1]))  # CFL104
    open(Path("files") / name.rpartition(".")[2].lower())  # CFL104
    open(f"{name.split('.')[-1]}.txt")  # CFL104
    kind = name.split(".")[-1]
    open(kind + "/index")  # CFL104
""",
    "templates of URLs": """
def view():
    part, own = request.args["a"], "example.com"
    requests.get("http://{}/logs/{}".format(own, part))
    requests.get("http://{}/logs/{}".format(part, own))  # CFL106
    requests.get("http://{1}/logs/{0}".format(own, part))  # CFL106
    requests.get("http://{host}/{name}".format(name=part, host=own))
    requests.get("http://{host}/{host}".format(host=part))  # CFL106
    requests.get("http://{}/{}".format(*[], part, own))  # CFL106
    requests.get("http://%s/logs/%s" % (own, part))
    requests.get("http://%s/logs/%s" % (part, own))  # CFL106
    requests.get("http://%s/logs" % part)  # CFL106
    requests.get("http://%(host)s/%(name)s" % {"host": part, "name": own})  # CFL106
    os.system("ls /%s/%s" % (own, part))  # CFL102
""",
    "a common path, as a Path": """
def view():
    root = Path("/srv")
    name = os.path.normpath(root / request.args["a"])
    open(name)  # CFL104
    if Path(os.path.commonpath([root, name])) != root:
        abort(404)
    open(name)
""",
}


@pytest.mark.filterwarnings("ignore:.*doubtful")
@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + PROGRAMS[name])
    assert [number for number, *_ in marked] == lines_reached(HEAD + PROGRAMS[name])
    assert reported == marked
