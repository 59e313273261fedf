"""Serves requests of many kinds through Flask's test client."""

import datetime
import io

import flask
from flask.views import MethodView

app = flask.Flask("shop")
app.config.from_mapping(SECRET_KEY="key")
app.config.from_prefixed_env()
admin = flask.Blueprint("admin", "shop", url_prefix="/admin")


@app.before_request
def before():
    flask.g.user = flask.request.args.get("user")


app.after_request(lambda response: response)
app.teardown_appcontext(lambda error: None)
app.context_processor(lambda: {"year": 2000})
app.template_filter("loud")(str.upper)
app.errorhandler(404)(lambda error: ("gone", 404))
admin.before_request(lambda: None)


@app.route("/")
def index():
    flask.session["seen"] = (1, b"x", datetime.datetime(2000, 1, 1), {"a": [2]})
    flask.flash("hello")
    return flask.render_template_string("{{ url_for('index')|loud }} {{ get_flashed_messages() }}")


@app.post("/echo")
def echo():
    return flask.jsonify(flask.request.get_json(silent=True) or dict(flask.request.form))


@app.get("/stream")
def stream():
    return flask.Response(flask.stream_with_context(str(n) for n in range(2)))


@app.get("/file")
def file():
    return flask.send_file(io.BytesIO(b"data"), download_name="a.txt")


@admin.get("/<int:number>")
def page(number):
    return flask.redirect(flask.url_for(".page", number=0)) if number else flask.abort(403)


@app.get("/broken")
def broken():
    raise ValueError


class Items(MethodView):
    def get(self):
        return {"items": []}


@app.cli.command("hello")
def hello():
    pass


app.add_url_rule("/items", view_func=Items.as_view("items"))
app.register_blueprint(admin)
with app.test_client() as client:
    for path in ("/", "/", "/stream", "/file", "/admin/1", "/admin/0", "/items", "/no", "/broken"):
        client.get(path).get_data()
    client.post("/echo", json={"a": 1})
    client.post("/echo", data={"a": "1"})
    client.options("/echo")
    with client.session_transaction() as session:
        session.clear()
with app.test_request_context("/"):
    flask.make_response("text", 201)
app.test_cli_runner().invoke(args=["hello"])
