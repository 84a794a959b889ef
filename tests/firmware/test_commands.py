"""The firmware against camqc.md and the makers' frames, without camqc's own driver in between."""

from binascii import crc_hqx

import pytest
import serial

# Mitutoyo's own example, F F F F 8 0 1 2 3 4 5 3 0, and 0x1004D2: each in wire order.
DIGIMATIC = "1111 1111 1111 1111 0001 0000 1000 0100 1100 0010 1010 1100 0000".replace(" ", "")
FRAME24 = "0100 1011 0010 0000 0000 1000".replace(" ", "")


class Host:
    def __init__(self, board):
        self.board = board
        self.port = serial.Serial(board.port, 500_000, timeout=60)
        self.unasked = []
        self.tag = 0

    def send(self, command):
        self.tag = self.tag % 255 + 1
        body = f"{self.tag} {command}".encode()
        self.port.write(b"$%s*%04X\n" % (body, crc_hqx(body, 0)))

    def line(self):
        text = self.port.read_until(b"\n")
        body, crc = text[text.rindex(b"$") + 1 :].split(b"*")
        assert crc == b"%04X\n" % crc_hqx(body, 0)
        tag, *words = body.decode().split(" ")
        return int(tag), words

    def ask(self, command):
        self.send(command)
        while (line := self.line())[0] != self.tag:
            self.unasked.append(line[1])
        return line[1]

    def lift(self):
        return " ".join(self.ask("READ")[4:6])

    def await_rest(self):
        while "M" in (position := self.ask("POS"))[5]:
            pass
        self.board.tell("wait")
        return position


@pytest.fixture
def connect(start_board):
    hosts = []

    def connected(**settings):
        hosts.append(Host(start_board(**settings)))
        return hosts[-1]

    yield connected
    for host in hosts:
        host.port.close()


def test_answers_each_command_and_refuses_bad_ones(connect):
    host = connect()
    assert host.ask("ID") == ["ID", "camqc", "1", "uno-digimatic-1", "home"]
    assert host.ask("POS") == ["POS", "0", "0", "0", "-", "R"]
    assert host.ask("BEGIN") == ["OK"]
    assert host.ask("READ") == ["AT", "0", "0", "0", "1.250", "mm", "0", "-", "-"]
    assert host.ask("JUMP") == ["ERR", "COMMAND"]
    for bad in ("MOVE", "MOVE 5", "MOVE 5 0", "MOVE 5 20001", "MOVE 5x 9", "MOVE 9999999999 9", "STREAM -1"):
        assert host.ask(bad) == ["ERR", "RANGE"]
    host.port.write(b"$9 MOVE 100 100*0000\n\xff\x00*\n$*\n$" + b"x" * 100 + b"\n$9 MOVE 1")
    assert host.ask("POS") == ["POS", "0", "0", "0", "-", "-"]
    assert host.unasked == []
    assert host.board.tell("wait") == 0


def test_a_build_without_a_motor_says_so(connect):
    assert connect(motor=0).ask("MOVE 5 100") == ["ERR", "MOTOR"]


def test_digimatic_frames(connect):
    host = connect(speed=20)
    for bits, lift in [
        (DIGIMATIC, "-12.345 mm"),
        (DIGIMATIC[:44] + "1010" + "1000", "-0.12345 in"),
        (DIGIMATIC[:44] + "0000" + "1100", "-12345 mm"),  # with the gauge's own verdict
        (DIGIMATIC[:30] + DIGIMATIC[31:], "- -"),  # a clock edge missed
        (DIGIMATIC[:30] + "0" + DIGIMATIC[30:], "- -"),  # and one too many
        (DIGIMATIC[:24] + "0101" + DIGIMATIC[28:], "- -"),  # no decimal digit
        ("1" * 52, "- -"),  # a loose data wire
        ("0" * 52, "- -"),
    ]:
        host.board.tell(f"bits {bits}")
        assert host.lift() == lift
    host.board.tell("unplug")
    assert host.lift() == "- -"
    host.board.tell("cam")
    assert host.lift() == "1.250 mm"


def test_24_bit_frames(connect):
    host = connect(gauge="frame24", decimals=2, speed=20)
    for bits, lift in [
        (FRAME24, "-12.34 mm"),
        (FRAME24[:20] + "0001", "0.6170 in"),
        (FRAME24[:20] + "0100", "- -"),  # the sign in another place
        (FRAME24[1:], "- -"),
        (FRAME24 * 2, "- -"),  # another format on the same socket
    ]:
        host.board.tell(f"bits {bits}")
        assert host.lift() == lift


def test_counts_both_ways_latches_the_index_and_owns_up_to_a_skipped_state(connect):
    host = connect()
    host.ask("BEGIN")
    host.ask("STREAM 2")
    host.board.tell("turn 400 1250")  # 50,000 counts a second
    assert host.ask("POS") == ["POS", "16000", "0", "0", "15400", "-"]
    host.board.tell("turn -410 1250")
    assert host.ask("POS") == ["POS", "-400", "0", "0", "1000", "-"]
    host.board.tell("jump")
    assert host.ask("POS")[3] == "1"


def test_notes_where_the_home_switch_closed_whatever_the_speed_and_the_bounce(connect):
    host = connect()
    host.ask("BEGIN")
    for steps, rate, home in [(400, 5000, []), (600, 5000, ["2003", "445"]), (430, 900, ["2156", "479"])]:
        host.ask(f"MOVE {steps} {rate}")
        assert host.await_rest()[6:] == home
    host.ask("MOVE 460 300")
    assert host.await_rest()[6:] == ["2003", "445"]
    host.ask("BEGIN")
    assert host.ask("POS")[6:] == []


def test_moves_to_absolute_steps_and_a_repeat_changes_nothing(connect):
    host = connect()
    host.ask("BEGIN")
    for steps in (800, 801, -40):
        host.ask(f"MOVE {steps} 20000")
        host.ask(f"MOVE {steps} 20000")
        assert host.await_rest()[2] == str(steps)
        assert host.board.tell("wait") == pytest.approx(steps * 360 / 3200, abs=0.013)


@pytest.mark.parametrize("command", ["HALT", "BEGIN", None])
def test_the_motor_stops_when_told_or_when_the_host_falls_silent(connect, command):
    host = connect()
    host.ask("BEGIN")
    host.ask("MOVE 1000000 400")
    while host.ask("POS")[2] == "0":
        pass
    if command:
        host.ask(command)
    true_deg = host.board.tell("wait")
    _, _, steps, _, _, flags, *_ = host.ask("POS")
    assert int(steps) * 360 / 3200 == pytest.approx(true_deg, abs=0.013)
    if command is None:
        assert flags == "W"
        assert int(steps) > 350  # it ran for its full second


def test_streams_numbered_samples_whose_smear_covers_the_turning(connect):
    host = connect(gauge="frame24", lift_mm=[0, 90, 180, 90])  # a mm a degree
    host.ask("STREAM 2")
    host.board.tell("turn 40 60")
    host.ask("STREAM 0")
    samples = [(int(at[1]), int(at[2]) / 40, int(at[3]) / 40, float(at[4])) for at in host.unasked]
    assert [each[0] for each in samples] == list(range(len(samples)))
    assert sum(smear_deg > 5 for _, _, smear_deg, _ in samples) >= 3
    assert all(abs(angle_deg - lift_mm) <= smear_deg + 1e-9 for _, angle_deg, smear_deg, lift_mm in samples)


def test_the_foot_switch_sends_one_sample(connect):
    host = connect()
    host.ask("BEGIN")
    host.board.tell("press")
    assert host.line() == (0, ["AT", "0", "0", "0", "1.250", "mm", "0", "-", "B"])
    assert [host.lift() for _ in range(3)] == ["1.250 mm"] * 3
    assert host.unasked == []


def test_a_reset_is_announced_and_flagged(connect):
    host = connect()
    host.ask("BEGIN")
    host.board.tell("reset")
    assert host.line() == (0, ["BOOT"])
    assert host.ask("POS")[5] == "R"
