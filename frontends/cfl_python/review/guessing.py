"""The guessed properties that a path should not lean on."""

from cfl_python.review.outline import Outlines
from cfl_python.review.visits import Visit


def is_a_stretch(outlines: Outlines, visit: Visit) -> bool:
    """Whether it is a property's run, for a read that as likely finds a plain attribute."""
    if visit.caller is None or (caller := visit.caller.unit) is None:
        return False
    here = outlines[caller].by_span.get(visit.call, ())
    ways = [
        target.guessed and outlines.stores.is_assigned(reading.name)
        for index in here
        for reading in caller.reads.get(index, ())
        for site in reading.sites.values()
        for target in site.targets
        if target.unit is visit.unit
    ]
    return bool(ways) and all(ways)
