"""What the cards that open the rig have in common."""

from collections.abc import Callable

from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import Card
from camqc.gui.rig_dialog.port_user import PortUser
from camqc.rig.config import RigConfig
from camqc.rig.port import Traffic
from camqc.units import DisplayUnits


class RigCard(Card):
    """`read_rig` gives the rig as the dialog describes it, or None after saying what is wrong with it."""

    def __init__(
        self,
        read_rig: Callable[[], RigConfig | None],
        ports: PortUser,
        banner: Banner,
        units: DisplayUnits,
        log: Callable[[Traffic], None],
    ) -> None:
        super().__init__()
        self._read_rig = read_rig
        self._ports = ports
        self._banner = banner
        self._units = units
        self._log = log
        self._build()

    def _build(self) -> None:
        raise NotImplementedError
