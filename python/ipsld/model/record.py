"""The base of every validated record: frozen, strict about field names, and plain-spoken about faults."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from ipsld.model.errors import MOST_FAULTS_SOUGHT, InputError, brief, fault_lines

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

_MOST_FAULTS_EXPLAINED = 100_000
_ITEM_NAMES = {
    "casts": "cast",
    "charges": "charge",
    "machines": "machine",
    "ladles": "ladle",
    "operations": "operation",
    "ladle_uses": "ladle use",
}
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "string_type": "text",
    "bool_type": "true or false",
    "tuple_type": "a list",
    "mapping_type": "an object of names and values",
    "dict_type": "an object of names and values",
    "model_type": "an object of names and values",
}


class Record(BaseModel):
    """A frozen Pydantic model that raises `InputError`, and validates its copies."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, populate_by_name=True)

    if not TYPE_CHECKING:

        def __init__(self, /, **fields: Any) -> None:
            try:
                super().__init__(**fields)
            except ValidationError as error:
                raise _explained(type(self), error, fields) from None

        # Without this mark Pydantic would build nested records through __init__, and lose a fault's place.
        __init__.__pydantic_base_init__ = True

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        """Build the record from a dict, or raise `InputError`."""
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            raise _explained(cls, error, obj) from None

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **options: Any) -> Self:
        """Build the record from JSON text, or raise `InputError`."""
        from ipsld.model.strict_json import parse_json

        return cls.model_validate(parse_json(json_data), **options)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """The same as `replace`: unlike Pydantic's own, the copy is validated."""
        return self.replace(**(update or {}))

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.model_validate({name: getattr(self, name) for name in type(self).model_fields} | changes)


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to try in place of an unknown name."""
    import difflib

    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word[:100].casefold(), by_folded, n=1)
    if close:
        return f"did you mean {by_folded[close[0]]}?"
    names = list(by_folded.values())
    return f"use one of {', '.join(names[:12])}{', …' if len(names) > 12 else ''}" if names else "there are none"


def _explained(model: type[BaseModel], error: ValidationError, data: Any) -> InputError:
    if error.error_count() > _MOST_FAULTS_EXPLAINED:
        count = f"{error.error_count():,} values are at fault, too many to list"
        return InputError(f"{count}; check that this is an ipsld {model.__name__.lower()}, or try a part of it")
    faults = error.errors(include_url=False)
    # A file of a later format is refused for that alone, not for the fields that it adds.
    faults = [fault for fault in faults if fault["loc"] == ("format_version",)] or faults
    inner = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    # A list whose items failed is also reported as too short, which would mislead.
    faults = [fault for fault in faults if not (fault["type"] == "too_short" and fault["loc"] in inner)]
    return InputError(
        fault_lines(
            ": ".join(filter(None, (_place(f["loc"], data), _cause(model, f)))) for f in faults[:MOST_FAULTS_SOUGHT]
        )
    )


def _place(location: tuple[int | str, ...], data: Any) -> str:
    """A fault's path, with casts, charges, machines and ladles named by id."""
    words: list[str] = []
    for step in location:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, str) or not words:
            words.append("name" if step == "[key]" else str(step))
        elif words[-1] in _ITEM_NAMES and isinstance(data, Mapping) and isinstance(data.get("id"), str | int):
            words[-1] = f"{_ITEM_NAMES[words[-1]]} {data['id']}"
        else:
            words[-1] = f"{_ITEM_NAMES.get(words[-1], words[-1])} no. {step + 1}"
            if isinstance(data, Mapping) and isinstance(data.get("charge"), str):
                words[-1] += f" (charge {data['charge']})"
    return ", ".join(word[:1100] for word in words).encode(errors="replace").decode()


def _cause(model: type[BaseModel], fault: "ErrorDetails") -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return f"unknown field; {suggestion(str(fault['loc'][-1]), _field_names(model, fault['loc'][:-1]))}"
    if kind == "missing":
        return "is missing; add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "too_short":
        return f"has {context['actual_length']} entries; give at least {context['min_length']}"
    given = brief(fault["input"])
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}, not {given}"
    if kind == "greater_than_equal":
        return f"must be {context['ge']:,.15g} or more, not {given}"
    if kind == "less_than_equal":
        return f"{given} is past the limit of {context['le']:,.15g}"
    return f"{fault['msg'].replace('Input should', 'must')}, not {given}"


def _field_names(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            kind = model.model_fields[step].annotation
            inner = [k for k in (kind, *get_args(kind)) if isinstance(k, type) and issubclass(k, BaseModel)]
            model = inner[0] if inner else model
    return [field.alias or name for name, field in model.model_fields.items()]
