"""A cache with a budget of memory."""

from collections import OrderedDict
from typing import Generic, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_ENTRY_BYTES = 512  # so that empty entries cannot pile up for ever


class Cache(Generic[_Key, _Value]):
    """Forgets what was used longest ago."""

    def __init__(self, most_bytes: int) -> None:
        self._free = most_bytes
        self._entries: OrderedDict[_Key, tuple[_Value, int]] = OrderedDict()

    def __contains__(self, key: _Key) -> bool:
        return key in self._entries

    def get(self, key: _Key) -> _Value | None:
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def put(self, key: _Key, value: _Value, size: int) -> None:
        if key in self._entries:
            self._free += self._entries.pop(key)[1]
        self._entries[key] = value, size + _ENTRY_BYTES
        self._free -= size + _ENTRY_BYTES
        while self._free < 0 and len(self._entries) > 1:
            self._free += self._entries.popitem(last=False)[1][1]
