"""Writing arrays and text in the forms that the page's script reads."""

import json
from base64 import b64encode
from typing import Any

import numpy as np

Payload = dict[str, Any]  # A piece of the JSON that the page holds.


def packed(values: Any, dtype: str = "f8") -> Payload:
    """Encode an array as the bytes of a typed array, which keeps every digit and every NaN."""
    content = np.ascontiguousarray(values, dtype=f"<{dtype}").tobytes()
    return {"dtype": dtype, "base64": b64encode(content).decode()}


def script_json(payload: Payload) -> str:
    """Write JSON with no "<" in it, so that no text can end the element that holds it."""
    return json.dumps(payload, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
