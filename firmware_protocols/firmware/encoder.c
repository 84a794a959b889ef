#include "encoder.h"

#include <avr/interrupt.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "pins.h"

#define A _BV(ENCODER_A_BIT)
#define B _BV(ENCODER_B_BIT)
#define INDEX _BV(ENCODER_INDEX_BIT)

static volatile Encoder encoder;
static uint8_t before;

/* One handler for all three lines, so that the index is latched against the count of the same instant. */
ISR(PCINT2_vect) {
    uint8_t now = PIND;
    uint8_t changed = now ^ before;
    before = now;

    uint8_t channels = changed & (A | B);
    if (channels == (A | B)) {
        encoder.errors++;
    } else if (channels) {
        /* A leads when counting up: after its edge the channels differ, and after B's they agree. */
        uint8_t levels = now & (A | B);
        uint8_t differ = levels == A || levels == B;
        encoder.count += differ == (channels == A) ? 1 : -1;
    }
    if (changed & now & INDEX) {
        encoder.index_count = encoder.count;
        encoder.index_seen = true;
    }
}

void encoder_start(void) {
    PORTD |= A | B | INDEX;
    _delay_ms(1); /* for the pull-ups to charge the cable */
    before = PIND;
    PCMSK2 = A | B | INDEX;
    PCICR |= _BV(PCIE2);
}

Encoder encoder_read(void) {
    Encoder copy;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { copy = encoder; }
    return copy;
}
