from .. import fetch
from ..core import inputs as given
from ..core.inputs import fixed


def render():
    return {"body": fetch(), "title": fixed(), "token": given.TOKEN}
