"""Rules for Semgrep with the main sources, sinks and cleansers of the built-in rules.

Semgrep's free engine follows a value inside one function, and sees only direct blocking calls.
"""

from typing import Any

Json = dict[str, Any]


def _member(owner: str, names: str) -> Json:
    """An attribute of `owner` that has one of the names, which are given with spaces between."""
    return {"pattern-either": [{"pattern": f"{owner}.{name}"} for name in names.split()]}


def _calls(names: str) -> Json:
    return {"pattern-either": [{"pattern": f"{name}(...)"} for name in names.split()]}


def _first_argument(names: str, rest: str = "...") -> Json:
    calls = [{"pattern": f"{name}($VALUE, {rest})"} for name in names.split()]
    return {"patterns": [{"pattern-either": calls}, {"focus-metavariable": "$VALUE"}]}


def _taint(name: str, sources: list[Json], sinks: list[Json], cleansers: str) -> Json:
    return {
        "id": name,
        "mode": "taint",
        "pattern-sources": sources,
        "pattern-sinks": sinks,
        "pattern-sanitizers": [_calls(f"int float bool len uuid.UUID {cleansers}")],
    }


_ROUTE = "@$APP.$VERB(...)\ndef $VIEW(..., $VALUE, ...):\n    ..."
_UNTRUSTED = [
    _member("flask.request", "args form values json data files cookies headers path url get_json"),
    _member("request", "GET POST COOKIES FILES META body query_params path_params match_info"),
    _member("$SELF.request", "GET POST COOKIES FILES META body query_params"),
    {
        "patterns": [
            {"pattern": _ROUTE},
            {"metavariable-regex": {"metavariable": "$VERB", "regex": "^(route|get|post|put)$"}},
            {"focus-metavariable": "$VALUE"},
        ]
    },
]
_SECRETS = [
    _member("$OWNER", "password passwd secret secret_key api_key access_token SECRET_KEY"),
    {"pattern": "password"},
    _calls("getpass.getpass"),
]
_CODE = """eval exec importlib.import_module runpy.run_path flask.render_template_string
    jinja2.Template django.template.Template $ENGINE.from_string"""
_SHELL = "os.system os.popen subprocess.getoutput asyncio.create_subprocess_shell"
_SQL = """$DB.execute $DB.executemany $DB.executescript $MODEL.objects.raw sqlalchemy.text
    django.db.models.expressions.RawSQL pandas.read_sql"""
_PATH = """open io.open os.open os.remove os.unlink os.mkdir os.makedirs os.listdir os.rename
    shutil.copy shutil.move shutil.rmtree flask.send_file"""
_LOAD = "pickle.load pickle.loads marshal.loads shelve.open yaml.load yaml.unsafe_load"
_FETCH = "requests.get requests.post httpx.get httpx.post urllib.request.urlopen"
_LOG = " ".join(
    f"{owner}.{level}"
    for owner in ("logging", "logger", "log")
    for level in ("debug", "info", "warning", "error", "exception")
)
_RULES = [
    _taint("code", _UNTRUSTED, [_first_argument(_CODE)], ""),
    _taint(
        "shell",
        _UNTRUSTED,
        [_first_argument(_SHELL), _first_argument("subprocess.$RUN", "..., shell=True, ...")],
        "shlex.quote shlex.join",
    ),
    _taint("sql", _UNTRUSTED, [_first_argument(_SQL)], ""),
    _taint("path", _UNTRUSTED, [_first_argument(_PATH)], "os.path.basename"),
    _taint("deserialiser", _UNTRUSTED, [_first_argument(_LOAD)], ""),
    _taint("request", _UNTRUSTED, [_first_argument(_FETCH)], ""),
    _taint("secret", _SECRETS, [_calls(_LOG)], "hashlib.sha256"),
    {
        "id": "blocking",
        "patterns": [
            {"pattern-inside": "async def $FUNCTION(...):\n    ..."},
            _calls("time.sleep open subprocess.run requests.get urllib.request.urlopen"),
        ],
    },
]
RULES = {
    "rules": [
        {**rule, "message": rule["id"], "languages": ["python"], "severity": "ERROR"}
        for rule in _RULES
    ]
}
