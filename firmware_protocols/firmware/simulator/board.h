/* A simulated ATmega328P with its UART on a pseudo-terminal. */
#pragma once
#include <simavr/sim_avr.h>
#include <stdbool.h>

#define CYCLES_PER_US 16

extern avr_t *avr;

/* Returns the name of the pseudo-terminal. */
const char *board_start(const char *hex_path);
void board_reset(void);
void board_run_ms(void);

void board_drive(char port, int bit, bool high);
void board_watch(char port, int irq, avr_irq_notify_t notify);

/* Ends the run: the firmware, or the way the harness was called, is wrong. */
_Noreturn void fail(const char *what);
