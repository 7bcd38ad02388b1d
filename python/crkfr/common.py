"""What the modules share."""

import os
from contextlib import contextmanager
from typing import Any, Iterator, Union

from numpy.typing import NDArray

Array = NDArray[Any]
Columns = dict[str, Array]
PathLike = Union[str, "os.PathLike[str]"]


class Error(Exception):
    """A file or a request that cannot be served. The message says why."""


class MissingPackage(Error, ImportError):
    """A package that only some requests need is not installed."""


@contextmanager
def needing_matplotlib() -> Iterator[None]:
    """For the imports of the modules that draw."""
    try:
        yield
    except ImportError as error:
        raise MissingPackage(
            f"Pictures need matplotlib, which cannot be loaded: {error}. Install it with 'pip install matplotlib', "
            "or on Debian with 'apt install python3-matplotlib'."
        ) from None
