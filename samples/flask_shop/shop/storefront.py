import logging

from flask import Blueprint, abort, render_template_string, request

from shop.catalogue import Catalogue
from shop.invoices import invoice_by_name, invoice_by_number
from shop.text import tidy

log = logging.getLogger(__name__)
storefront = Blueprint("storefront", __name__)
catalogue = Catalogue("shop.db")
SORT_COLUMNS = {"name", "price"}


@storefront.route("/search")
def search():
    return catalogue.search(tidy(request.args["q"]))


@storefront.route("/v2/search")
def bound_search():
    return catalogue.bound_search(tidy(request.args["q"]))


@storefront.route("/products")
def products():
    column = request.args.get("sort", "name")
    if column not in SORT_COLUMNS:
        abort(400)
        return []
    return catalogue.sorted_by(column, request.args.get("limit", 20, type=int))


@storefront.route("/invoices/<path:name>")
def invoice(name):
    return invoice_by_name(name)


@storefront.route("/v2/invoices/<int:number>")
def numbered_invoice(number):
    return invoice_by_number(number)


@storefront.get("/thanks/<customer>")
def thanks(customer):
    return render_template_string(f"<h1>Thank you, {customer}</h1>")  # fault: CFL101


@storefront.get("/v2/thanks/<customer>")
def escaped_thanks(customer):
    return render_template_string("<h1>Thank you, {{ customer }}</h1>", customer=customer)


@storefront.post("/login")
def login():
    user, password = request.form["user"], request.form["password"]
    log.debug("login by %s with %s", user, password)  # fault: CFL201
    log.info("login by %s", user)
    return ""
