/* Mitutoyo Digimatic: 13 nibbles, clocked out when REQ is pulled low. */
#include <avr/io.h>

#include "gauge.h"
#include "pins.h"

#define REQUEST _BV(GAUGE_REQUEST_BIT)
#define GIVE_UP_MS 190 /* a moving gauge may ignore a request; a slow one answers after 165 ms */
#define REST_MS 2

const bool gauge_data_on_rising_clock = false;

/* REQ must never be driven high, so only the pin's direction changes. */
bool gauge_request(bool wanted, uint32_t now_ms) {
    static uint32_t changed_ms;
    bool asking = DDRB & REQUEST;
    if (asking && (!wanted || now_ms - changed_ms > GIVE_UP_MS)) {
        DDRB &= ~REQUEST;
        changed_ms = now_ms;
    } else if (!asking && wanted && now_ms - changed_ms >= REST_MS) {
        DDRB |= REQUEST;
        changed_ms = now_ms;
        return true;
    }
    return false;
}

/* Numbered from 1, as the maker does. */
static uint8_t nibble(const Frame *frame, uint8_t number) {
    uint8_t byte = frame->bytes[(number - 1) / 2];
    return number % 2 ? byte & 0x0F : byte >> 4;
}

bool gauge_decode(const Frame *frame, Reading *reading) {
    if (frame->length != 52 || frame->bytes[0] != 0xFF || frame->bytes[1] != 0xFF) return false;
    uint8_t sign = nibble(frame, 5), decimals = nibble(frame, 12), unit = nibble(frame, 13);
    if ((sign != 0 && sign != 8) || decimals > 5 || unit > 7) return false;

    /* Units 2 to 4 are mm, and 5 to 7 inch, with the gauge's own verdict. */
    *reading = (Reading){.decimals = decimals, .negative = sign, .inch = unit == 1 || unit >= 5};
    for (uint8_t number = 6; number <= 11; number++) {
        uint8_t digit = nibble(frame, number);
        if (digit > 9) return false;
        reading->magnitude = reading->magnitude * 10 + digit;
    }
    return true;
}
