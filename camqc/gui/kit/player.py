"""Play, pause and a slider through time. The clock runs only while the player can be seen."""

from PySide6.QtCore import QElapsedTimer, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSlider, QWidget

from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import row

_FRAME_MS = 16
_LONGEST_FRAME_MS = 100  # after a stall, carry on rather than leap
_SECONDS_A_PASS = 8.0
_SPEEDS = {0.25: "¼×", 0.5: "½×", 1.0: "1×", 2.0: "2×", 4.0: "4×"}


class Player(QWidget):
    moved = Signal(float)

    def __init__(self, *, playing: bool = True) -> None:
        super().__init__()
        self.moment, self.playing = 0.0, playing
        self._count, self._cyclic = 0, False
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.toggle = button("Pause" if playing else "Play", lambda: self.set_playing(not self.playing))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.slider.valueChanged.connect(self.hold_at)
        self.speed = Choice(_SPEEDS, 1.0)
        self.speed.setAccessibleName("Speed of the animation")
        self.setLayout(row(self.toggle, self.slider, self.speed))

    @property
    def running(self) -> bool:
        return self._timer.isActive()

    def set_length(self, count: int, cyclic: bool) -> None:
        """Keeps its place if there are as many samples as before."""
        moment = min(self.moment, count - 1) if count == self._count else 0.0
        self._count, self._cyclic = count, cyclic
        self._move(max(moment, 0.0))
        self._run_if_seen()

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        self.toggle.setMinimumWidth(self.toggle.width())
        self.toggle.setText("Pause" if playing else "Play")
        self._run_if_seen()
        self._move(float(int(self.moment)))  # rest on a sample, so that the figures shown are its own

    def hold_at(self, sample: int) -> None:
        self.moment = sample
        self.set_playing(False)

    def showEvent(self, event: QShowEvent) -> None:
        self._run_if_seen()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.EnabledChange:
            self._run_if_seen()
        elif event.type() == QEvent.Type.FontChange:
            self.toggle.setMinimumWidth(0)

    def _run_if_seen(self) -> None:
        if self.playing and self._count > 1 and self.isVisible() and self.isEnabled():
            self._clock.start()
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self) -> None:
        seconds = min(self._clock.restart(), _LONGEST_FRAME_MS) / 1000
        length = self._count if self._cyclic else self._count - 1
        self._move((self.moment + length * self.speed.value() * seconds / _SECONDS_A_PASS) % length)

    def _move(self, moment: float) -> None:
        self.moment = moment
        self.slider.blockSignals(True)
        self.slider.setMaximum(max(self._count - 1, 0))
        self.slider.setValue(int(moment))
        self.slider.blockSignals(False)
        self.moved.emit(moment)
