"""Pieces of a text that can do no harm. Hostile requests reach the marked lines and no others."""

import pytest

from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

HEAD = "import os, re, requests\nfrom pathlib import Path\nfrom flask import abort, request\n"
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
    "groups of a pattern": r"""
PARTS = re.compile(r"(?P<word>\w+)(?:[(;]) (.*)")
def view():
    text = request.args["a"]
    if found := re.search(r"/(\w+)/(\w+)", text):
        open(found.group(1))
        open(found[2])
        open(found.group())  # CFL104
        open(found[0])  # CFL104
        open(found.groups()[0])
    if parts := PARTS.match(text):
        os.system(parts.group("word"))
        os.system(parts.groupdict()["word"] + parts.string)  # CFL102
    if rest := re.match(r"(\w)(.*)", text):
        os.system(rest[1])
        os.system(rest[2])  # CFL102
        os.system("".join(rest.groups()))  # CFL102
    for word in re.findall(r"\w+", text):
        os.system(word)
    for each in re.finditer(r"(\w+)(\W)", text):
        os.system(each[1])
        os.system(each[2])  # CFL102
    for piece in re.findall(r"[\w;]+", text):
        open(piece)
        os.system(piece)  # CFL102
    if host := re.match(r"http://([\w.]+)", text):
        requests.get(f"http://{host[1]}/")  # CFL106
    os.system("".join(filter(str.isalnum, text)))
    os.system("".join(filter(str.isascii, text)))  # CFL102
""",
    "numbers in a template": """
def view_text():
    text = request.args["a"]
    os.system(f"kill {text:>5}")  # CFL102
    os.system("kill %s %d%%" % (text, 1))  # CFL102
    os.system("kill {} {:d}".format(text, 1))  # CFL102
def view_spec():
    os.system(f"kill {request.args['a']:d}")
def view_format():
    os.system("kill {} {n:.2f}".format("-9", n=request.args["a"]))
def view_percent():
    try:
        os.system("kill %s %05d" % ("-9", request.args["a"]))
    except TypeError:
        pass
""",
    "a test of the type, and a literal case": """
def view():
    value = request.args["a"]
    if isinstance(value, (int, float)):
        os.system(f"kill {value}")
    if isinstance(value, int | str):
        os.system(f"kill {value}")  # CFL102
    match value:
        case "x" | "y":
            os.system(value)
        case "z" | _:
            os.system(value)  # CFL102
""",
    "a test that ignores case, and a parser": """
import datetime, ipaddress
def view():
    order = request.args["a"]
    os.system(order)  # CFL102
    if order.lower() not in ("asc", "desc"):
        order = "asc"
    os.system(order)
def view_day():
    day = request.args["a"]
    datetime.datetime.strptime(day, "%Y-%m-%d")
    open(day)
def view_address():
    host = request.args["a"]
    ipaddress.IPv4Address(host)
    os.system(host)
def view_chosen():
    os.system(" ".join({request.args["a"]} & {"x", "y"}))
""",
    "URLs that are put together": """
USER, SITE = "http://example.com/users/{}", "http://{}/users"
PAGES = {"log": "http://example.com/logs/%s"}
def view():
    part = request.args["a"]
    requests.get(USER.format(part))
    requests.get(SITE.format(part))  # CFL106
    requests.get(PAGES["log"] % part)
    requests.get("/".join(["http://example.com", "users", part]))
    requests.get("/".join(["http:/", part, "users"]))  # CFL106
    requests.get("/".join([part, "users"]))  # CFL106
    requests.get("http://example.com/ID".replace("ID", part))
    requests.get("http://ID".replace("ID", part))  # CFL106
    url, scheme = SITE.replace("{}", "example.com"), "http://"
    url += "&" if "?" in url else "?"
    requests.get(url + part)
    requests.get(scheme + part)  # CFL106
""",
    "a host that must match a pattern": r"""
from urllib.parse import urlparse
def view():
    url = request.args["a"]
    requests.get(url)  # CFL106
    if re.match(r"^\w+\.example\.com$", urlparse(url).netloc):
        requests.get(url)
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
