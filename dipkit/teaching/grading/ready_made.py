"""Notice a library's function being entered while a student's function runs, whatever name it goes by."""

import functools
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import BuiltinFunctionType, CodeType, FrameType, FunctionType, ModuleType
from typing import Any

LIBRARIES = {
    "dipkit": "dipkit",
    "scipy": "SciPy",
    "skimage": "scikit-image",
    "cv2": "OpenCV",
    "PIL": "Pillow",
    "sklearn": "scikit-learn",
    "pyfftw": "pyFFTW",
    "mahotas": "mahotas",
    "SimpleITK": "SimpleITK",
    "torch": "PyTorch",
    "torchvision": "torchvision",
    "tensorflow": "TensorFlow",
}
# Drawing, reading files, and helpers that are no task's answer. What these call in turn is not looked at.
_FREE = (
    "importlib",
    "matplotlib",
    "dipkit.display",
    "dipkit.images",
    "dipkit.to_uint8",
    "scipy.special",
    "skimage.util",
)


def expose_compiled() -> None:
    """Give compiled functions, which are all of OpenCV's and two of SciPy's, a frame that ``watch`` can see."""
    import scipy.fft

    for name in ("next_fast_len", "prev_fast_len"):
        _expose(scipy.fft, name)
    try:
        import cv2
    except ImportError:
        return
    cv2.setNumThreads(0)
    for name, function in list(vars(cv2).items()):
        if isinstance(function, BuiltinFunctionType):
            _expose(cv2, name)


def _expose(module: ModuleType, name: str) -> None:
    function = getattr(module, name)

    def call(*args: Any, **kwargs: Any) -> Any:
        return function(*args, **kwargs)

    code = call.__code__.replace(co_name=name, co_qualname=name)
    wrapper = FunctionType(code, {"__name__": module.__name__}, closure=call.__closure__)
    setattr(module, name, functools.update_wrapper(wrapper, function, ("__name__", "__doc__")))


def _under(name: str, prefixes: Sequence[str]) -> bool:
    return any(name == prefix or name.startswith(prefix + ".") for prefix in prefixes)


def _verdict(frame: FrameType, allow: Sequence[str], forbid: Sequence[str]) -> str | None:
    """Return a ready-made function's name, "" for a permitted library function, and None for other code."""
    module, function = str(frame.f_globals.get("__name__")), frame.f_code.co_qualname
    package = module.partition(".")[0]
    names = (module, f"{package}.{function}")
    if module.startswith(__package__ or ""):
        return None
    if not any(_under(name, forbid) for name in names):
        if any(_under(name, (*_FREE, *allow)) for name in names):
            return ""
        if package not in LIBRARIES:
            return None
    if function in ("__getattr__", "<module>", "__del__"):
        return ""
    library = LIBRARIES.get(package, "NumPy" if package == "numpy" else package)
    if function.startswith("_") or "<" in function:  # A decorator or a dispatcher stands in front.
        wrapped = (frame.f_locals.get(name) for name in ("func", "fun", "f", "method"))
        function = next((item.__name__ for item in wrapped if hasattr(item, "__name__")), "")  # type: ignore[union-attr]
    return f"{library}'s {function}" if function else f"a function of {library}"


@contextmanager
def watch(allow: Sequence[str], forbid: Sequence[str]) -> Iterator[list[str]]:
    """Collect the names of the ready-made functions called in the block.

    All of ``LIBRARIES`` counts, except what is under the dotted names in ``allow``. What is under those in
    ``forbid``, such as ``numpy.fft``, counts in any case.
    """
    used: list[str] = []
    verdicts: dict[CodeType, str | None] = {}
    inside: set[int] = set()

    def leave(frame: FrameType, event: str, _: Any) -> Any:
        if event == "return":
            inside.discard(threading.get_ident())
        return leave

    def enter(frame: FrameType, event: str, _: Any) -> Any:
        if inside and threading.get_ident() in inside:
            return None
        code = frame.f_code
        if code not in verdicts:
            verdicts[code] = _verdict(frame, allow, forbid)
        verdict = verdicts[code]
        if verdict is None or (not verdict and code.co_name.endswith("_dispatcher")):
            return None
        if verdict and verdict not in used and not code.co_name.endswith("_dispatcher"):
            used.append(verdict)
        inside.add(threading.get_ident())
        frame.f_trace_lines = False
        return leave

    earlier, earlier_in_threads = sys.gettrace(), threading.gettrace()
    threading.settrace(enter)
    sys.settrace(enter)
    try:
        yield used
        if sys.gettrace() is not enter:
            used.append("a debugger or sys.settrace")
    finally:
        sys.settrace(earlier)
        threading.settrace(earlier_in_threads)  # type: ignore[arg-type]
