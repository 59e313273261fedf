"""The functions where a fault can start, found by the frameworks' conventions and not by cfl."""

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from application import Function, Module

_VERBS = {"get", "post", "put", "patch", "delete"}
_ROUTING = {*_VERBS, "route", "expose", "api_route"}
_VIEW_METHODS = {*_VERBS, "dispatch", "list", "create", "retrieve", "update", "destroy"}
_VIEW_HOOKS = {"get_queryset", "get_context_data", "get_object", "form_valid"}
_SECRETS = {"password", "secret", "secret_key", "client_secret", "api_key", "access_token"}
_READS = {
    "flask": ['args["q"]', 'form.get("q")', 'get_json()["q"]', 'cookies["q"]', 'headers["Q"]'],
    "django": ['GET["q"]', 'POST.get("q")', 'COOKIES["q"]', 'META["HTTP_Q"]', 'headers["Q"]'],
    "starlette": ['query_params["q"]', 'headers.get("q")', 'cookies["q"]'],
    "aiohttp": ['query["q"]', 'match_info["q"]', 'headers.get("Q")'],
    "tornado": ['get_argument("q")', 'get_query_argument("q")', 'request.headers["Q"]'],
}


class Site(NamedTuple):
    module: Module
    function: Function
    values: list[str]
    """Expressions that give the value there."""


class Sites(NamedTuple):
    requests: list[Site]
    secrets: list[Site]
    coroutines: list[Site]


def find_sites(modules: list[Module]) -> Sites:
    sites = Sites([], [], [])
    used = {name for module in modules for name in module.imports}
    for module in modules:
        for function, owner in _functions(module.syntax, None):
            if not module.has_room(function):
                continue
            if values := list(_request_values(module, function, owner, used)):
                sites.requests.append(Site(module, function, values))
            if values := [each.arg for each in function.args.args if each.arg in _SECRETS]:
                sites.secrets.append(Site(module, function, values))
            if isinstance(function, ast.AsyncFunctionDef):
                sites.coroutines.append(Site(module, function, ['"text"']))
    environment = ['planted_os.environ["MAIL_PASSWORD"]', 'planted_os.getenv("SERVICE_API_KEY")']
    sites.secrets.extend(site._replace(values=environment) for site in sites.requests)
    return sites


def _functions(
    node: ast.AST, owner: ast.ClassDef | None
) -> Iterator[tuple[Function, ast.ClassDef | None]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, Function):
            yield child, owner
            yield from _functions(child, None)
        elif isinstance(child, ast.stmt):
            yield from _functions(child, child if isinstance(child, ast.ClassDef) else owner)


def _request_values(
    module: Module, function: Function, owner: ast.ClassDef | None, used: set[str]
) -> Iterator[str]:
    def reads(request: str, framework: str) -> list[str]:
        return [f"{request}.{read}" for read in _READS[framework]]

    routes = _routes(function)
    names = [each.arg for each in function.args.args]
    is_method = owner is not None and names[:1] == ["self"]
    takes_request = names[is_method:][:1] == ["request"]
    bases = " ".join(map(ast.unparse, owner.bases)) if owner else ""
    if routes and _imports_flask_request(module):
        yield from reads("request", "flask") if "request" not in names else ()
        yield from (n for n in names if re.search(rf"<(path:|string:)?{n}>", " ".join(routes)))
    elif routes and "fastapi" in module.imports:
        defaults = [None] * len(names) + function.args.defaults
        for each, default in zip(function.args.args, defaults[-len(names) :], strict=False):
            annotation = ast.unparse(each.annotation) if each.annotation else ""
            if annotation == "str" and not isinstance(default, ast.Call):
                yield each.arg
            elif annotation in ("fastapi.Request", "Request"):
                yield from reads(each.arg, "starlette")
    elif "tornado" in used and is_method and "Handler" in bases and function.name in _VERBS:
        yield from reads("self", "tornado")
    elif module.imports & {"django", "rest_framework"}:
        is_view = is_method and "View" in bases
        if is_view and function.name in _VIEW_HOOKS:
            yield from reads("self.request", "django")
        elif takes_request and (
            (is_view and function.name in _VIEW_METHODS)
            or (not owner and "views" in module.name.split(".") and _responds(function))
        ):
            yield from reads("request", "django")
    elif "werkzeug" in module.imports and "request" in names and _responds(function):
        yield from reads("request", "flask")
    elif takes_request and isinstance(function, ast.AsyncFunctionDef) and _responds(function):
        for framework in sorted(module.imports & {"aiohttp", "starlette"}):
            yield from reads("request", framework)


def _routes(function: Function) -> list[str]:
    """The patterns in decorators such as `@app.route("/")`."""
    return [
        str(call.args[0].value)
        for call in function.decorator_list
        if isinstance(call, ast.Call)
        and ast.unparse(call.func).rpartition(".")[2] in _ROUTING
        and call.args
        and isinstance(call.args[0], ast.Constant)
        and str(call.args[0].value).startswith("/")
    ]


def _imports_flask_request(module: Module) -> bool:
    return any(
        isinstance(node, ast.ImportFrom)
        and node.module == "flask"
        and any(alias.name == "request" and not alias.asname for alias in node.names)
        for node in module.syntax.body
    )


def _responds(function: Function) -> bool:
    return any(
        isinstance(node, ast.Return)
        and isinstance(node.value, ast.Call)
        and re.search(r"(?i)(response\w*|render|redirect)$", ast.unparse(node.value.func))
        for node in ast.walk(function)
    )
