"""Makes notebooks for tests."""

import json


def code(text, **fields):
    return {"cell_type": "code", "source": text.splitlines(keepends=True), "outputs": [], **fields}


def ipynb(*cells, **metadata):
    """A cell is given as its code, or whole."""
    listed = [code(cell) if isinstance(cell, str) else cell for cell in cells]
    return json.dumps({"cells": listed, "metadata": metadata, "nbformat": 4}, indent=1)
