#include "home.h"

#include <avr/io.h>
#include <util/atomic.h>

#include "encoder.h"
#include "pins.h"

#define OPEN_MS 20 /* longer than a contact bounces, as it closes or as it opens */

static volatile Home home;
static volatile uint8_t open_ms;

static bool closed(void) { return !(PINB & _BV(HOME_BIT)); }

void home_start(void) { PORTB |= _BV(HOME_BIT); }

void home_forget(void) {
    home.seen = false;
    open_ms = 0;
}

Home home_read(void) {
    Home copy;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { copy = home; }
    return copy;
}

void home_debounce(void) {
    if (open_ms < OPEN_MS) open_ms = closed() ? 0 : open_ms + 1;
}

void home_look(int32_t steps) {
    if (open_ms < OPEN_MS || !closed()) return;
    home = (Home){true, encoder_read().count, steps};
    open_ms = 0;
}
