"""A station's counts as bytes for the cache: JSON, and arrays beside it. Reading runs no code."""

import io
import json
import sys
from dataclasses import is_dataclass
from datetime import date, datetime
from typing import Any

import numpy as np

OUR_PACKAGES = ("analysis", "stations", "windsite")
_SEQUENCES: dict[str, Any] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
_DATES: dict[str, Any] = {"date": date, "datetime": datetime}


def dumps(value: object) -> bytes:
    """Of our own dataclasses and named tuples, plain containers, dates, and NumPy's values."""
    arrays: list[np.ndarray] = []

    def plain(one: Any) -> Any:
        kind = type(one)
        if one is None or kind in (bool, int, float, str):
            return one
        if isinstance(one, np.ndarray | np.generic):
            arrays.append(np.asarray(one))
            return ["array" if isinstance(one, np.ndarray) else "scalar", len(arrays) - 1]
        if kind in _DATES.values():
            return [kind.__name__, one.isoformat()]
        if kind in _SEQUENCES.values():
            return [kind.__name__, list(map(plain, one))]
        if kind is dict:
            return ["dict", [[plain(key), plain(own)] for key, own in one.items()]]
        if not _is_record(kind):
            raise TypeError(f"{kind} cannot be kept in the cache")
        fields = one._asdict() if hasattr(one, "_asdict") else vars(one)
        return [f"{kind.__module__}:{kind.__name__}", {n: plain(own) for n, own in fields.items()}]

    tree, file = json.dumps(plain(value)).encode(), io.BytesIO()
    np.savez_compressed(file, *arrays, tree=np.frombuffer(tree, np.uint8))
    return file.getvalue()


def loads(content: bytes) -> Any:
    arrays = np.load(io.BytesIO(content), allow_pickle=False)

    def built(node: Any) -> Any:
        if not isinstance(node, list):
            return node
        tag, own = node
        if tag in ("array", "scalar"):
            return arrays[f"arr_{own}"] if tag == "array" else arrays[f"arr_{own}"][()]
        if tag in _DATES:
            return _DATES[tag].fromisoformat(own)
        if tag in _SEQUENCES:
            return _SEQUENCES[tag](map(built, own))
        if tag == "dict":
            return {built(key): built(value) for key, value in own}
        module, name = tag.split(":")
        kind: Any = vars(sys.modules[module])[name]
        if not _is_record(kind):
            raise TypeError(f"{tag} cannot come from the cache")
        fields = {name: built(value) for name, value in own.items()}
        if issubclass(kind, tuple):
            return tuple.__new__(kind, fields.values())
        vars(record := object.__new__(kind)).update(fields)
        return record

    return built(json.loads(arrays["tree"].tobytes()))


def _is_record(kind: Any) -> bool:
    is_ours = isinstance(kind, type) and kind.__module__.split(".")[0] in OUR_PACKAGES
    return is_ours and (is_dataclass(kind) or issubclass(kind, tuple))
