"""Renders templates that use most of Django's tags and many of its filters."""

import contextlib
import datetime
from pathlib import Path

import django
from django.conf import settings
from django.template import TemplateDoesNotExist, TemplateSyntaxError, engines, loader

PAGES = {
    "base.html": "<title>{% block title %}Base{% endblock %}</title>{% block body %}{% endblock %}",
    "row.html": "{{ item.name|upper|truncatechars:5 }} {{ item.price|floatformat:2 }}",
    "page.html": """{% extends "base.html" %}{% load static %}
{% block title %}{{ block.super }} {{ title|default:"none"|title }}{% endblock %}
{% block body %}{# note #}{% comment %}old{% endcomment %}
{% for item in items %}{% cycle "a" "b" %}{% include "row.html" with extra=1 %}
{% if item.price > 1 and not forloop.last or item.name in title %}x
{% elif item == 2 %}y{% else %}z{% endif %}
{% ifchanged item.kind %}new{% endifchanged %}{% empty %}none{% endfor %}
{% regroup items by kind as kinds %}{% for kind, members in kinds %}{{ members|length }}{% endfor %}
{% with total=items|length %}{{ total|add:1|pluralize }}{% endwith %}
{% autoescape off %}{{ title|escape|linebreaksbr|safe }}{% endautoescape %}
{% filter lower %}LOUD{% endfilter %}{% firstof missing title %}{% now "Y" %}{% csrf_token %}
{% spaceless %}<p> </p>{% endspaceless %}{% verbatim %}{{ raw }}{% endverbatim %}
{% widthratio 1 2 10 %}{% templatetag openblock %}{% lorem 2 w %}{% static "a.css" %}
{{ day|date:"Y-m-d" }} {{ items|dictsort:"name"|first }} {{ words|join:", "|slugify|wordcount }}
{{ title|cut:"a"|center:9|urlencode|striptags }} {{ 2048|filesizeformat }} {{ True|yesno }}
{% endblock %}""",
}
for name, text in PAGES.items():
    Path(name).write_text(text)
backend = "django.template.backends.django.DjangoTemplates"
settings.configure(
    STATIC_URL="/s/",
    TEMPLATES=[{"BACKEND": backend, "DIRS": ["."], "APP_DIRS": True, "OPTIONS": {"debug": True}}],
)
django.setup()
items = [{"name": name, "price": n, "kind": n % 2} for n, name in enumerate("abc")]
context = {"title": "a <b>", "items": items, "words": ["x", "y"], "day": datetime.date(2000, 1, 1)}
print(loader.render_to_string("page.html", context))
print(loader.select_template(["no.html", "row.html"]).render({"item": items[0]}))
with contextlib.suppress(TemplateDoesNotExist):
    loader.get_template("no.html")
with contextlib.suppress(TemplateSyntaxError):
    engines["django"].from_string("{% if %}{% endfor %}")
