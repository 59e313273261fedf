import base64
import json
import os
import pickle
import subprocess

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse, JsonResponse
from django.views import View

from catalogue import queries


def titles(books):
    return JsonResponse({"titles": [book.title for book in books]})


def by_author(request, author):
    return titles(queries.written_by(author))


def bound_by_author(request, author):
    return titles(queries.bound_written_by(author))


def by_year(request, year):
    return titles(queries.published_in(year))


@login_required
def restore_basket(request):
    return JsonResponse(pickle.loads(base64.b64decode(request.body)))  # fault: CFL105


@login_required
def restore_json_basket(request):
    return JsonResponse(json.loads(request.body))


@login_required
def history(request):
    # The user comes from the session, not from the text of the request.
    with open(f"history/{request.user.pk}.txt") as file:
        return HttpResponse(file.read())


class Export(View):
    def get(self, request):
        os.system("pandoc books.md -o books." + self.extension())  # fault: CFL102
        return HttpResponse()

    def post(self, request):
        subprocess.run(["pandoc", "books.md", "-o", "books." + self.extension()])
        return HttpResponse()

    def extension(self):
        return self.request.GET.get("as", "pdf")
