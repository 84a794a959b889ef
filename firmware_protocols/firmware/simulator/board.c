#define _GNU_SOURCE
#include "board.h"

#include <fcntl.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_hex.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

avr_t *avr;
static int terminal;
static bool uart_full;
static avr_ioport_external_t driven[3]; /* ports B, C and D */

void fail(const char *what) {
    fprintf(stderr, "harness: %s\n", what);
    exit(1);
}

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }

static void on_uart_byte(avr_irq_t *, uint32_t value, void *) {
    char byte = value;
    if (write(terminal, &byte, 1) < 0) return; /* nobody is listening */
}

static void on_uart_full(avr_irq_t *, uint32_t value, void *) { uart_full = value; }
static void on_uart_ready(avr_irq_t *, uint32_t, void *) { uart_full = false; }

/* The caller keeps the pace. */
static void skip_sleep(avr_t *, avr_cycle_count_t) {}

static void open_terminal(void) {
    terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal)) fail("cannot make a pseudo-terminal");
    int far_end = open(ptsname(terminal), O_RDWR | O_NOCTTY); /* kept open, so that hosts may come and go */
    struct termios modes;
    tcgetattr(far_end, &modes);
    cfmakeraw(&modes);
    tcsetattr(far_end, TCSANOW, &modes);
}

/* By default simavr naps on UART reads, and checks D2 and D3 on every cycle while they are low. */
static void stop_polling(void) {
    avr_extint_set_strict_lvl_trig(avr, 0, 0);
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
    uint32_t flags = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
}

const char *board_start(const char *hex_path) {
    uint32_t size, address;
    uint8_t *image = read_ihex_file(hex_path, &size, &address);
    if (!image) fail("cannot read the firmware");
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr->frequency = CYCLES_PER_US * 1000000;
    avr->sleep = skip_sleep;
    avr_loadcode(avr, image, size, address);

    open_terminal();
    stop_polling();
    avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_uart_byte, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_uart_full, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_uart_ready, NULL);
    return ptsname(terminal);
}

void board_reset(void) {
    avr_reset(avr);
    stop_polling();
    for (char port = 'B'; port <= 'D'; port++) {
        avr_ioport_external_t levels = driven[port - 'B'];
        for (int bit = 0; bit < 8; bit++) {
            if (!(levels.mask >> bit & 1)) continue;
            /* The input register was cleared, and simavr passes on only a level that changes. */
            board_drive(port, bit, !(levels.value >> bit & 1));
            board_drive(port, bit, levels.value >> bit & 1);
        }
    }
}

void board_run_ms(void) {
    uint8_t byte;
    while (!uart_full && read(terminal, &byte, 1) == 1) avr_raise_irq(uart(UART_IRQ_INPUT), byte);
    for (avr_cycle_count_t end = avr->cycle + 1000 * CYCLES_PER_US; avr->cycle < end;) {
        int state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed) fail("the firmware crashed");
    }
}

void board_drive(char port, int bit, bool high) {
    /* Without this, simavr lets a pull-up overrule the level whenever the port is written. */
    avr_ioport_external_t *levels = &driven[port - 'B'];
    levels->name = port;
    levels->mask |= 1 << bit;
    levels->value = (levels->value & ~(1 << bit)) | high << bit;
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), levels);
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit), high);
}

void board_watch(char port, int irq, avr_irq_notify_t notify) {
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), irq), notify, NULL);
}
