"""Experiments: a plain function from controls' values to panels, made live by one decorator."""

import inspect
import os
import reprlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..numerics.recall import recalling
from ..numerics.validate import as_integer
from . import saving
from .contents import as_panels, number_text
from .controls import Clicks, Control, ImageMenu, Paint
from .frames import Frame, check_targets, encode
from .panels import Number, Panel
from .sources import BOOK, Source

if TYPE_CHECKING:
    from .viewer import Viewer

Settings = dict[str, Any]
Presets = Mapping[str, Mapping[str, Any]]


def experiment(
    title: str,
    /,
    *,
    presets: Presets | None = None,
    book: Presets | None = None,
    height: int | Control | None = None,
    **controls: Control,
) -> Callable[[Callable[..., Any]], "Experiment"]:
    """Make a function live. It takes one argument for each control, and returns a dict from title to panel.

    ``presets`` maps a button's label to values of some controls. ``book`` maps an image's name to G&W's
    parameters, which are set when the reader picks G&W's original of it. ``height`` is the most room that the
    experiment takes, in screen pixels; by default it fits the window.

    >>> @dk.experiment("Gamma", f=dk.ImageMenu("camera"), gamma=dk.Slider(0.1, 10, 1, label="γ", log=True))
    ... def power_law(f, gamma):
    ...     g = 255 * (f / 255) ** gamma
    ...     return {"Result": dk.Image(g, "clip"), "Mean": dk.Number(g.mean())}
    >>> round(power_law.run(gamma=2)["Mean"].value)
    87
    """
    if not isinstance(title, str):
        raise TypeError(f'title must be text, as in @dk.experiment("Title", ...); got {reprlib.repr(title)}')

    def decorate(function: Callable[..., Any]) -> Experiment:
        if not isinstance(height, Control):
            return Experiment(function, title, controls, presets=presets, book=book, height=height)
        # The function has an argument of that name. Its control goes where the argument is.
        items, names = list(controls.items()), [*inspect.signature(function).parameters, "height"]
        items.insert(names.index("height"), ("height", height))
        return Experiment(function, title, dict(items), presets=presets, book=book)

    return decorate


class Experiment:
    """What ``dk.experiment`` makes. As the last expression of a cell it displays its widget.

    ``name``, ``title``, ``function``, ``controls``, ``presets`` and ``book`` are as they were declared. ``height``
    may be changed before it is displayed.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        title: str,
        controls: Mapping[str, Control],
        *,
        presets: Presets | None = None,
        book: Presets | None = None,
        height: int | None = None,
    ) -> None:
        self.function, self.title, self.controls = function, title, dict(controls)
        self.name: str = getattr(function, "__name__", "experiment")
        self.height = None if height is None else as_integer(height, "height", low=200, high=4000)
        self.presets = {label: dict(values) for label, values in (presets or {}).items()}
        self.book = {name: dict(values) for name, values in (book or {}).items()}
        self.__doc__, self.__wrapped__ = function.__doc__, function
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise TypeError(
                    f"{name} must be a control, such as dk.Slider(0, 10); got {reprlib.repr(control)}"
                )
        try:
            inspect.signature(function).bind(**controls)
        except TypeError as error:
            raise TypeError(f"{self.name} must take one argument for each control: {error}") from None
        self._menu = next((name for name, c in controls.items() if isinstance(c, ImageMenu)), None)
        self._initial: Settings = {name: control.value for name, control in controls.items()}
        self._settings = dict(self._initial)
        self._viewers: list[Viewer] = []
        for values in (*self.presets.values(), *self.book.values()):
            self._check(values)

    @property
    def values(self) -> dict[str, Any]:
        """The arguments that the function gets at the current settings."""
        return self._arguments(self._settings)

    def run(self, /, **values: Any) -> dict[str, Any]:
        """Return the panels at these values, with every other control at its initial one. The widget stays as it is."""
        return self._panels(self._initial | self._check(values, strict=False))

    def frame(self, /, **values: Any) -> Frame:
        """Like ``run``, but go on to encode the panels for the browser. What the widget would show as an error is raised."""
        return encode(self.run(**values))

    def set(self, /, **values: Any) -> None:
        """Move controls, as the reader would."""
        self._change(self._check(values))

    def save(self, folder: str | os.PathLike[str] = ".") -> Path:
        """Write the result at the current settings, at full size, to a new PNG file, and return its path.

        The result is the image titled "Result", or else the last image, in the gray levels that are displayed.
        """
        return saving.save_result(self, Path(folder).expanduser())

    def code(self) -> str:
        """Return Python lines that reproduce the current settings. An uploaded file is copied to the working folder."""
        return saving.python_lines(self)

    def _check(self, values: Mapping[str, Any], strict: bool = True) -> Settings:
        for name in values.keys() - self.controls.keys():
            raise TypeError(f"{self.name} has no control named {name!r}; it has {', '.join(self.controls)}")
        return {name: self.controls[name]._check(value, name, strict) for name, value in values.items()}

    def _source(self, settings: Settings) -> Source | None:
        return settings[self._menu] if self._menu else None

    def _arguments(self, settings: Settings, scales: Mapping[str, float] | None = None) -> dict[str, Any]:
        source = self._source(settings)
        image = source.image if source else None
        return {
            name: control._argument(settings[name], image, (scales or {}).get(name, 1.0))
            for name, control in self.controls.items()
        }

    def _panels(self, settings: Settings, scales: Mapping[str, float] | None = None) -> dict[str, Panel]:
        return self._call(self._arguments(settings, scales))

    def _call(self, arguments: Mapping[str, Any]) -> dict[str, Panel]:
        with recalling():
            result = self.function(**arguments)
        if result is None:
            raise TypeError(f'{self.name} returned nothing; end it with return {{"Result": g}}, for example')
        if hasattr(result, "_ipython_display_"):
            raise TypeError(f"{self.name} must return the dict of panels itself; leave out dk.show")
        if isinstance(result, tuple | list) and any(
            isinstance(r, Panel) or getattr(r, "ndim", 0) > 1 for r in result
        ):
            raise TypeError(
                f"{self.name} returned a {type(result).__name__} of pictures; "
                'give each a title, as in return {"Original": f, "Result": g}'
            )
        panels = as_panels(result)
        check_targets(panels, self.controls, arguments)
        return panels

    def _change(self, settings: Settings) -> None:
        self._settings = self._settings | settings
        for viewer in self._viewers:
            viewer.refresh()

    def _preset(self, label: str) -> Settings:
        """A preset's settings. Controls that only other presets name go back to the start; the rest stay."""
        named = {name: self._initial[name] for values in self.presets.values() for name in values}
        return named | self._check(self.presets[label])

    def _book_preset(self, source: Source | None) -> Settings:
        if source is None or not (source.key or "").startswith(BOOK):
            return {}
        return self._check(self.book.get(str(source.key).removeprefix(BOOK), {}))

    def _with_image(self, name: str, source: Source) -> Settings:
        """The settings that go with picking an image: marks made on another picture mean nothing on this one."""
        settings: Settings = {name: source}
        for other, control in self.controls.items():
            if isinstance(control, Clicks) and control.limit != 1:
                settings[other] = control.value if source is self._initial[name] else []
            elif isinstance(control, Clicks) or (isinstance(control, Paint) and not control.centered):
                settings[other] = control.value
        return settings | self._book_preset(source)

    def _alt_text(self, panels: Mapping[str, Panel]) -> str:
        parts = [f"{t} {number_text(p)}" if isinstance(p, Number) else t for t, p in panels.items()]
        return f"{self.title}: {'; '.join(parts)}."

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        from .figures import picture_bundle

        static = os.environ.get("DIPKIT_STATIC", "") not in ("", "0")
        data: dict[str, Any] = {"text/plain": repr(self)}
        metadata: dict[str, Any] = {"dipkit": {"experiment": self.name, "title": self.title}}
        if static:
            panels = self._panels(self._settings)
        else:
            from .viewer import Viewer

            viewer = Viewer(self)
            panels = {} if viewer.error else viewer.panels
        if panels:
            picture, about = picture_bundle(panels, self._alt_text(panels))
            data["image/png"] = picture["image/png"]
            metadata["image/png"] = about["image/png"]
        return data if static else viewer.join(data, metadata), metadata

    def __repr__(self) -> str:
        return f"<Experiment {self.name}: {self.title}>"
