"""A window in which to drag the first box. It uses Tk, since OpenCV's headless build has no windows."""

from typing import Any

import cv2
import numpy as np

from wildtune._support import Array, InputError
from wildtune.datasets import ToneMap, as_bgr

from ._imaging import size_of

_SCREEN_SHARE = 0.85  # the most that the frame may fill
_SLIP = 3  # screen pixels; a drag this short is a click
_ADVICE = "Drag a box around the object, then press Enter. Esc cancels."


def drag_box(frame: np.ndarray) -> Array:
    """Show a frame, and return the ``(x, y, w, h)`` that the user drags, counted from 0."""
    try:
        import tkinter
    except ImportError:
        raise _no_window("this Python has no tkinter") from None
    try:
        root = tkinter.Tk()
    except tkinter.TclError:
        raise _no_window("there is no display") from None
    root.title("wildtune: choose the object")
    size, screen = size_of(frame), np.array([root.winfo_screenwidth(), root.winfo_screenheight()])
    shown = np.maximum(size * min(1, *(_SCREEN_SHARE * screen / size)), 1).astype(int)
    fitted = cv2.resize(as_bgr(ToneMap()(frame)), shown.tolist(), interpolation=cv2.INTER_AREA)
    picture = tkinter.PhotoImage(master=root, data=cv2.imencode(".ppm", fitted)[1].tobytes())
    canvas = tkinter.Canvas(root, width=shown[0], height=shown[1], highlightthickness=0, cursor="crosshair")
    canvas.create_image(0, 0, image=picture, anchor="nw")
    canvas.pack(anchor="nw")
    tkinter.Label(root, text=_ADVICE).pack()
    drag = _Drag(canvas, shown)
    root.bind("<Escape>", lambda _: root.destroy())
    root.after_idle(root.focus_force)
    root.mainloop()
    if not drag.accepted:
        raise InputError("no box was chosen; drag one and press Enter, or give --box X,Y,W,H")
    low, high = np.rint(np.sort(drag.corners, axis=0) * size / shown)
    return np.concatenate([low, high - low])


class _Drag:
    """Two corners that follow the mouse, until Enter or Space closes the window."""

    def __init__(self, canvas: Any, shown: Array) -> None:
        self.corners, self.accepted = np.zeros((2, 2)), False
        self._canvas, self._shown = canvas, shown
        self._outline = canvas.create_rectangle(0, 0, 0, 0, outline="#3ce63c", width=2)
        canvas.bind("<ButtonPress-1>", lambda event: self._move(event, first=0))
        for action in ("<B1-Motion>", "<ButtonRelease-1>"):
            canvas.bind(action, lambda event: self._move(event, first=1))
        for key in ("<Return>", "<KP_Enter>", "<space>"):
            canvas.master.bind(key, self._accept)

    def _move(self, event: Any, first: int) -> None:
        self.corners[first:] = np.clip([event.x, event.y], 0, self._shown)
        self._canvas.coords(self._outline, *self.corners.ravel().tolist())

    def _accept(self, _: object) -> None:
        if np.ptp(self.corners, axis=0).min() >= _SLIP:
            self.accepted = True
            self._canvas.master.destroy()


def _no_window(cause: str) -> InputError:
    return InputError(
        f"give the first box as --box X,Y,W,H: there is no ground truth, and {cause} to drag it with"
    )
