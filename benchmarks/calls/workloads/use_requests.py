"""Talks to a server of its own on the loopback address."""

import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import requests


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        challenged = self.path == "/digest" and "Authorization" not in self.headers
        self.send_response(
            {"/moved": 302, "/missing": 404}.get(self.path, 401 if challenged else 200)
        )
        self.send_header("Location", "/")
        self.send_header("Set-Cookie", "id=1")
        self.send_header("Link", '</next>; rel="next"')
        self.send_header("WWW-Authenticate", 'Digest realm="r", nonce="n", qop="auth"')
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", "8")
        self.end_headers()
        self.wfile.write(b'{"a": 1}')

    do_POST = do_PUT = do_DELETE = do_GET

    def log_message(self, *args):
        pass


server = HTTPServer(("127.0.0.1", 0), Handler)
threading.Thread(target=server.serve_forever, daemon=True).start()
url = f"http://127.0.0.1:{server.server_port}"
direct = {"proxies": {"no_proxy": "127.0.0.1", "http": ""}, "timeout": 5}
response = requests.get(url, params={"q": ["a b"]}, cookies={"c": "1"}, **direct)
print(response.json(), response.text, response.links, response.ok, response.cookies.get_dict())
requests.post(url, json={"a": 1}, auth=("user", "word"), **direct)
requests.post(url, data={"a": "1"}, files={"f": ("a.txt", io.BytesIO(b"x"))}, **direct)
requests.put(url, data=io.BytesIO(b"body"), **direct)
with requests.Session() as session:
    session.headers.update({"X-Test": "1"})
    session.hooks["response"].append(lambda response, **_: response)
    session.get(url + "/moved", **direct)
    session.get(url + "/digest", auth=requests.auth.HTTPDigestAuth("user", "word"), **direct)
    with session.get(url, stream=True, **direct) as streamed:
        print(list(streamed.iter_lines(decode_unicode=True)))
    print(session.cookies["id"], session.cookies.copy().items())
    try:
        session.delete(url + "/missing", **direct).raise_for_status()
    except requests.HTTPError as error:
        print(error)
server.shutdown()
