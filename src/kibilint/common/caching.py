"""Ways to work a result out only once."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, Self, TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Result = TypeVar("_Result")

__all__ = ["Memo", "cached_property"]

if TYPE_CHECKING:
    from functools import cached_property
else:
    # Python 3.11's own takes a lock, which costs more than most of our properties do.
    class cached_property:
        """Computes an attribute on its first use, and then keeps it in the instance."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute = compute
            self.__doc__ = compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self._compute.__name__] = self._compute(instance)
            return value


class Memo:
    """A base for objects that keep what other modules work out about them."""

    @cached_property
    def _results(self) -> dict[Hashable, Any]:
        return {}

    def once(self, work: Callable[[Self, _Key], _Result], key: _Key) -> _Result:
        """`work(self, key)`, which is done only the first time that it is asked for."""
        if (work, key) not in self._results:
            self._results[work, key] = work(self, key)
        result: _Result = self._results[work, key]
        return result
