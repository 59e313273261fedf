"""`isinstance` and class patterns, with objects whose classes have fields of the same names."""
import abc
from dataclasses import dataclass

from marks import sink, source


@dataclass
class Say:
    text: str
@dataclass
class Quit:
    text: str
class Shout(Say):
    pass
@dataclass
class Envelope:
    inner: object
class Task:
    def __init__(self, text):
        self.text = text
    def show(self):
        return self.text
class Spoken(abc.ABC):
    pass
Spoken.register(Task)
class Name(str):
    def __init__(self, text):
        self.note = source()


def case_only_the_branch_of_its_class():
    for event in [Say(source()), Quit("a")]:
        if isinstance(event, Say):
            sink(event.text)  # flow
        elif isinstance(event, Quit):
            sink(event.text)  # no flow


def by_pattern(event):
    match event:
        case Say(text):
            sink(text)  # no flow
        case Quit(text=text):
            sink(text)  # flow
def case_patterns():
    for event in [Say("a"), Quit(source())]:
        by_pattern(event)


def case_a_subclass_and_several_classes():
    for event in [Shout(source()), Quit("a"), Task("a")]:
        if isinstance(event, Say):
            sink(event.text)  # flow
        if isinstance(event, (Quit, Say)):
            sink(event.text)  # flow
        if isinstance(event, Quit | Task):
            sink(event.text)  # no flow


def case_inside_another_object():
    for envelope in [Envelope(Say(source())), Envelope(Quit("a")), Say("a")]:
        if isinstance(envelope, Envelope):
            event = envelope.inner
            if isinstance(event, Quit):
                sink(event.text)  # no flow
            if isinstance(event, Say):
                sink(event.text)  # flow


def case_a_field_that_moves_to_another_class():
    for event in [Quit(Say(source()).text), Say("a")]:
        if isinstance(event, Quit):
            sink(event.text)  # flow


def case_fields_that_are_copied_to_another_class():
    other = Quit("a")
    other.__dict__.update(Say(source()).__dict__)
    for event in [other, Say("a")]:
        if isinstance(event, Quit):
            sink(event.text)  # flow


def case_stored_after_the_constructor():
    events = [Say("a"), Quit("a")]
    events[1].text = source()
    for event in events:
        if isinstance(event, Quit):
            sink(event.text)  # flow


def case_a_registered_class():
    for each in [Task(source()), Quit("a")]:
        if isinstance(each, Spoken):
            sink(each.text)  # flow


def case_a_builtin_class():
    for each in [Say(source()), {"text": "a"}]:
        if isinstance(each, dict):
            sink(each)  # no flow


def case_text_holds_nothing():
    for each in ["a", [source()], {"key": source()}]:
        if isinstance(each, str):
            sink(each)  # no flow
    for each in [source()[1:-1], source().split()[0], ["a"]]:
        if isinstance(each, str):
            sink(each)  # flow


def case_a_subclass_of_text_has_attributes():
    for each in [Name("a"), ["a"]]:
        if isinstance(each, str):
            sink(each.note)  # flow
