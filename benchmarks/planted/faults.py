"""The last statement of each rule's faults, beside a safe way to do the same."""

from typing import NamedTuple


class Ending(NamedTuple):
    imports: str
    faulty: str
    safe: str


_DATABASE = 'sqlite3.connect("app.db")'
ENDINGS = {
    "CFL101": [
        Ending("ast", "eval(value)", "ast.literal_eval(value)"),
        Ending("builtins", 'exec("x = " + value)', 'exec("x = " + str(int(value)))'),
        Ending(
            "jinja2",
            'jinja2.Template(f"Hi {value}").render()',
            'jinja2.Template("Hi {{ name }}").render(name=value)',
        ),
    ],
    "CFL102": [
        Ending("os, shlex", 'os.system("ls " + value)', 'os.system("ls " + shlex.quote(value))'),
        Ending(
            "subprocess",
            'subprocess.run(f"du {value}", shell=True)',
            'subprocess.run(["du", "--", value])',
        ),
    ],
    "CFL103": [
        Ending(
            "sqlite3",
            f'{_DATABASE}.cursor().execute("SELECT a FROM t WHERE b = %s" % value)',
            f'{_DATABASE}.cursor().execute("SELECT a FROM t WHERE b = ?", (value,))',
        ),
        Ending(
            "sqlalchemy",
            'sqlalchemy.text(f"SELECT a FROM t WHERE b = {value}")',
            'sqlalchemy.text("SELECT a FROM t WHERE b = :b").bindparams(b=value)',
        ),
    ],
    "CFL104": [
        Ending(
            "os",
            'open(os.path.join("data", value))',
            'open(os.path.join("data", os.path.basename(value)))',
        ),
        Ending(
            "pathlib",
            '(pathlib.Path("data") / value).read_text()',
            'pathlib.Path("data", "note").write_text(value)',
        ),
        Ending("shutil", 'shutil.rmtree(f"data/{value}")', 'shutil.rmtree(f"data/{int(value)}")'),
    ],
    "CFL105": [
        Ending(
            "base64, json, pickle",
            "pickle.loads(base64.b64decode(value))",
            "json.loads(base64.b64decode(value))",
        ),
        Ending("yaml", "yaml.load(value, yaml.Loader)", "yaml.load(value, yaml.SafeLoader)"),
    ],
    "CFL106": [
        Ending(
            "requests",
            'requests.get(f"https://{value}/status")',
            'requests.get(f"https://example.com/status/{value}")',
        ),
        Ending(
            "urllib.request",
            "urllib.request.urlopen(value)",
            'urllib.request.urlopen("https://example.com/", value.encode())',
        ),
    ],
    "CFL201": [
        Ending(
            "logging",
            'logging.getLogger(__name__).info("using %s", value)',
            'logging.getLogger(__name__).info("using %d letters", len(value))',
        ),
        Ending(
            "hashlib, logging",
            'logging.warning(f"refused {value}")',
            "logging.warning(hashlib.sha256(value.encode()).hexdigest())",
        ),
    ],
    # These are made safe where the chain starts, by handing it to a thread.
    "CFL301": [
        Ending(imports, call, call)
        for imports, call in [
            ("time", "time.sleep(1)"),
            ("requests", 'requests.get("https://example.com/")'),
            ("subprocess", 'subprocess.run(["sync"])'),
        ]
    ],
}
