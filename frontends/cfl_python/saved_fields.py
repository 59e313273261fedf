"""The fields of Django models that a form, a serializer or a generic view fills."""

from collections.abc import Iterator

from cfl_python.forms import Forms, classes_named
from cfl_python.ir import Op, unwrap
from cfl_python.link.frames import Linker
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.values import Class
from cfl_python.vetting.reading import callee_of, constant_text

FORM_FIELD = "<form-field>"
_TEXT = ("CharField", "TextField", "URLField", "EmailField", "JSONField")


def form_field_reads(linker: Linker, forms: Forms) -> Iterator[int]:
    """The nodes of the reads of attributes that are named as such a field is, of any object."""
    names = {name for cls in linker.w.classes for name in _filled_by(cls, forms)}
    for unit, index, node in linker.reads if names else ():
        if node >= 0 and unit.body.code[index].name in names:
            yield node


def stored_file_reads(linker: Linker, forms: Forms) -> Iterator[int]:
    """The nodes of reads such as `document.file.path`, which a storage keeps in its folder."""
    names = forms.file_fields()
    for unit, index, node in linker.reads if names else ():
        code = unit.body.code
        if node >= 0 and code[index].op is Op.ATTR and code[index].name in ("path", "name"):
            field = unwrap(code, code[index].args[0])
            if field.op is Op.ATTR and field.name in names:
                yield node


def _filled_by(cls: Class, forms: Forms) -> Iterator[str]:
    """For a class with `model`, and with `fields` or `exclude`, as a form's `Meta` is."""
    if "fields" not in cls.variables and "exclude" not in cls.variables:
        return
    listed = _listed(cls, "fields")
    left_out = _listed(cls, "exclude") | _listed(cls, "read_only_fields")
    is_all = "fields" not in cls.variables or listed == {"__all__"}
    for model in classes_named(cls, "model"):
        for name, field in forms.fields_of(model).items():
            code = field.unit.body.code
            call = code[field.call]
            editable = [unwrap(code, arg) for arg in call.args[1:] if code[arg].name == "editable"]
            is_fixed = any(each.op is Op.CONST and each.name == "False" for each in editable)
            is_text = callee_of(code, call) in _TEXT and not (field.is_plain or is_fixed)
            if is_text and (is_all or name in listed) and name not in left_out:
                yield name


def _listed(cls: Class, name: str) -> set[str]:
    """The strings that an attribute of the class is written as."""
    owner = definer(cls.mro, name)
    if owner is None or (unit := owner.unit) is None:
        return set()
    code = unit.body.code
    given = [each.args[0] for each in code if each.op is Op.DEFINE and each.name == name]
    listed = [unwrap(code, v).args if unwrap(code, v).op is Op.BUILD else [v] for v in given]
    return {constant_text(unit, each) for several in listed for each in several}
