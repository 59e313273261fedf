"""Renders templates that use inheritance, macros, filters, extensions and the sandbox."""

from contextlib import suppress

from jinja2 import DictLoader, Environment, StrictUndefined, TemplateError, meta
from jinja2.sandbox import SandboxedEnvironment

TEMPLATES = {
    "base": "<title>{% block title %}Shop{% endblock %}</title>{% block body %}{% endblock %}",
    "forms": "{% macro field(name, kind='text') %}<input name={{ name }}>{{ caller() }}"
    "{% endmacro %}",
    "row": "{{ item.name|title|truncate(8) }} {{ '%.2f'|format(item['price']) }}",
    "page": """{% extends "base" %}{% import "forms" as forms %}
        {% block title %}{{ super() }}: {% trans n=2 %}one{% pluralize %}many{% endtrans %}
        {% endblock %}
        {% block body %}{% set total = items|sum(attribute="price") %}
        {% for item in items|sort(attribute="name") if item.price is number %}
            {{ loop.index }} {{ loop.cycle("a", "b") }} {% include "row" %}
            {% if loop.last %}{% break %}{% elif not item.name %}none{% endif %}
        {% else %}empty{% endfor %}
        {% with names = items|map(attribute="name")|list %}{{ names|join(", ")|upper }}{% endwith %}
        {% filter lower %}{{ total * 2 if total > 1 else {"a": [1, 2]}["a"][:1] }}{% endfilter %}
        {{ items|groupby("price")|first|tojson }} {{ missing|default("-") ~ "!" }}{# note #}
        {% endblock %}""",
    "called": """{% from "forms" import field %}{% call field("a") %}b{% endcall %}""",
}
ITEMS = [{"name": "tea", "price": 2.5}, {"name": "<cake>", "price": 4}]
for kind in (Environment, SandboxedEnvironment):
    environment = kind(
        loader=DictLoader(TEMPLATES),
        autoescape=True,
        extensions=["jinja2.ext.i18n", "jinja2.ext.loopcontrols"],
    )
    environment.install_null_translations()
    for name in ("page", "called"):
        print(environment.get_template(name).render(items=ITEMS))
    print(meta.find_undeclared_variables(environment.parse(TEMPLATES["row"])))
    print(environment.compile_expression("a + 1")(a=1))
for text in ("{{ a.b }}", "{% if %}"):
    with suppress(TemplateError):
        Environment(undefined=StrictUndefined).from_string(text).render()
