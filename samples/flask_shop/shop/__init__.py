"""A small shop with faults on purpose. Never serve it. Each fault is marked beside its safe twin."""

from flask import Flask

from shop.admin import admin
from shop.storefront import storefront


def create_app():
    app = Flask(__name__)
    app.register_blueprint(storefront)
    app.register_blueprint(admin, url_prefix="/admin")
    return app
