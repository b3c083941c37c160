import pytest

from tests.window.driver import Window


@pytest.fixture
def launch(request, tmp_path):
    windows = []

    def launch(*arguments, on="display", **options):
        windows.append(Window(request.getfixturevalue(on), tmp_path, *arguments, **options))
        return windows[-1]

    yield launch
    for window in windows:
        window.xdotool("keyup", "Up", "keyup", "ctrl", "keyup", "q")
        window.process.kill()
        window.process.communicate()


@pytest.fixture
def stand_in(new_user):
    """The same window with no display, to ask where its controls are."""
    return new_user(size=(1000, 600))
