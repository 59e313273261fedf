import shlex
import subprocess

from flask import Blueprint, request

from shop.text import tidy

admin = Blueprint("admin", __name__)


@admin.post("/backup")
def backup():
    label = tidy(request.form["label"])
    subprocess.run(f"tar czf backup-{label}.tgz shop.db", shell=True)  # fault: CFL102
    return ""


@admin.post("/v2/backup")
def quoted_backup():
    label = shlex.quote(tidy(request.form["label"]))
    subprocess.run(f"tar czf backup-{label}.tgz shop.db", shell=True)
    return ""


@admin.post("/vacuum")
def vacuum():
    # `tidy` handles input elsewhere, but a return only goes back to its own call.
    subprocess.run(tidy(" sqlite3 shop.db vacuum "), shell=True)
    return ""
