"""What the modules share."""

import os
from typing import Any, Union

from numpy.typing import NDArray

Array = NDArray[Any]
Columns = dict[str, Array]
PathLike = Union[str, "os.PathLike[str]"]


class Error(Exception):
    """A file or a request that cannot be served. The message says why."""
