"""A progress bar for long commands, shown on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the fraction done."""
    if not sys.stderr.isatty():
        yield lambda fraction: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% {bar} {remaining} left"
    with tqdm(total=1000, desc=title, bar_format=layout, delay=0.5, leave=False) as bar:
        yield lambda fraction: bar.update(round(1000 * fraction) - bar.n)
