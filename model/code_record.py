"""The JSON form of a code, as manifests and result files hold it. The file round it carries the format number."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .code import Code
from .errors import InputError
from .matrix import MAX_SIDE, expand
from .transmission import Transmission, runs

_Index = Annotated[int, Field(strict=True, ge=0, le=MAX_SIDE)]
_Size = Annotated[int, Field(strict=True, ge=1, le=MAX_SIDE)]
_Runs = list[tuple[_Index, _Index]]


class _Record(BaseModel):
    """Sets of columns are ascending runs [start, stop). A matrix without structure has circulants of size 1."""

    model_config = ConfigDict(extra="ignore")

    name: str
    field: _Size
    n: _Size
    m: _Size
    circulant: _Size
    circulants: list[tuple[_Index, _Index, _Index]]
    punctured: _Runs
    shortened: _Runs
    padding: _Index
    message_positions: _Runs


def to_record(code: Code) -> dict[str, Any]:
    return {
        "name": code.name,
        "field": code.field,
        "n": code.n,
        "m": code.m,
        "circulant": code.circulant,
        "circulants": [list(circulant) for circulant in code.circulants],
        "punctured": runs(code.transmission.punctured),
        "shortened": runs(code.transmission.shortened),
        "padding": code.transmission.padding,
        "message_positions": runs(code.message_positions),
    }


def from_record(data: Mapping[str, Any]) -> Code:
    try:
        return _build(_Record.model_validate(data))
    except ValidationError as error:
        fault = error.errors()[0]
        cause = f"{'.'.join(map(str, fault['loc'])) or 'the whole of it'}: {fault['msg']}"
    except InputError as error:
        cause = str(error)
    raise InputError(f"the stored code is damaged ({cause}); generate it again")


def _build(record: _Record) -> Code:
    z = record.circulant
    if record.m % z or record.n % z:
        raise InputError(f"circulants of size {z} do not tile {record.m} x {record.n}")
    return Code(
        name=record.name,
        field=record.field,
        h=expand(record.circulants, rows=record.m // z, columns=record.n // z, z=z),
        z=z,
        transmission=Transmission(_columns(record.punctured), _columns(record.shortened), record.padding),
        message_columns=_columns(record.message_positions),
    ).checked()


def _columns(pairs: _Runs) -> tuple[int, ...]:
    edges = [edge for pair in pairs for edge in pair]
    if edges != sorted(edges):
        raise InputError("runs of columns must ascend")
    return tuple(column for start, stop in pairs for column in range(start, stop))
