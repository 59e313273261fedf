"""A value is a secret if the code keeps it under a secret's name, whatever it was called before."""

import pytest

from tests.check.marked import assert_marked

HEAD = "import json, logging, secrets\nlog = logging.getLogger(__name__)\n"
PROGRAMS = {
    "a header": """
class Client:
    def __init__(self, token):
        self.headers = {"Authorization": f"Bearer {token}", "Accept": "text/plain"}
    def get(self, url):
        log.debug("GET %s %s", url, self.headers)  # CFL201
        log.debug("GET %s %s", url, self.headers["Accept"])
        log.debug("GET %s %s", url, list(self.headers))
def get(url, token):
    headers = {}
    log.debug("GET %s %s", url, headers)
    headers["Authorization"] = "Bearer " + token
    log.debug("GET %s %s", url, headers)  # CFL201
""",
    "an entry and a keyword": """
def post(user, word):
    log.debug("POST %s", json.dumps({"user": user, "password": word}))  # CFL201
    log.debug("POST %s", user)
def connect(**options):
    log.debug("connecting with %s", options)  # CFL201
def start(file):
    connect(host="db", password=file.read())
""",
    "a local variable": """
def make(file, paths):
    api_key = secrets.token_urlsafe(32)
    log.info("made %s", api_key)  # CFL201
    password = file.readline().strip()
    log.info("read %s", password)  # CFL201
    request_id = secrets.token_hex(8)
    log.info("request %s", request_id)
def serve(paths):
    api_key = paths["keyfile"]
    log.info("serving with %s", api_key)
""",
    "what only stands for one": """
class Key:
    pass
def show(word, translate):
    log.info("%s", {"password": "***"})
    log.info("%s", {"password": bool(word)})
    log.info("%s", {"password": "set" if word else "unset"})
    log.info("%s", {"password": ["required"]})
    log.info("%s", {"password": translate("Password")})
    log.info("%s", {"api_key": f"{word[:4]}..."})
    api_key = Key()
    log.info("%s", api_key)
""",
    "a hash, a record, a flag and a message": """
import bcrypt
def show(raw, session, Key, options, errors):
    log.info("%s", {"password": bcrypt.hashpw(raw, bcrypt.gensalt()).decode()})
    log.info("%s", {"password": "".join("*" for _ in raw)})
    log.info("%s", {"password": options.get("ask_password", False)})
    log.info("%s", {"password": errors["password_too_short"]})
    log.info("%s", {"password": options.get("pwd")})  # CFL201
    api_key = session.get(Key, 1)
    log.info("deleting %s", api_key)
def draw(letters):
    password = "".join(secrets.choice(letters) for _ in range(12))
    log.info("made %s", password)  # CFL201
""",
    "an attribute, and a scheme in a template": """
class Client:
    def __init__(self, key, name):
        self.api_key, self.name = key, name
        log.debug("using %s", key)  # CFL201
        log.debug("using %s", name)
def get(token):
    log.debug("%s", {"Authorization": "Token {}".format(token)})  # CFL201
    log.debug("%s", {"Authorization": "Bearer %s" % token})  # CFL201
""",
    "a mapping that has one": """
from flask import request
def login(check):
    data = request.get_json()
    log.info("login %s", data)  # CFL201
    log.info("login %s", data["user"])
    check(data["user"], data["password"])
def connect(config, check):
    log.info(f"using {json.dumps(config)}")  # CFL201
    check(config.get("password"))
def taken_out(config, check):
    check(config.pop("password"))
    log.info("using %s", config)
def starred(config, check):
    check(config["password"])
    config["password"] = "***"
    log.info("using %s", config)
def lacking(config):
    if not config.get("api_key"):
        log.error("no key in %s", config)
def failing(reply):
    try:
        return reply["access_token"]
    except KeyError:
        log.error("refused: %s", reply)
""",
    "the key inside a secret of Kubernetes": """
def deploy(credential):
    entry = {"secretName": credential["secret_name"], "secretKey": credential["secret_key"]}
    log.info("deploying with %s", entry)  # doubtful
def connect(credential):
    log.info("connecting with %s", {"secretKey": credential["secret_key"]})  # CFL201
""",
    "a call that says it is sensitive": """
def send(body, sensitive=False):
    log.debug("sending %s", len(body) if sensitive else body)  # doubtful
def post(body, sensitive=False):
    log.debug("sending %s", len(body) if sensitive else body)  # CFL201
def login(password, options):
    send({"pass": password}, sensitive="token" in options)
    post({"pass": password}, sensitive=False)
""",
}


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_only_the_marked_lines_are_reported(tree, program):
    assert_marked(tree, HEAD + program)
