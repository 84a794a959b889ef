/* Low-cost indicators that send 24 bits unasked: 20 of magnitude, then flags. */
#include "gauge.h"

#define MINUS 0x10
#define UNKNOWN_FLAGS 0x60
#define INCH 0x80

const bool gauge_data_on_rising_clock = true;

bool gauge_request(bool wanted, uint32_t now_ms) {
    (void)wanted, (void)now_ms;
    return false;
}

bool gauge_decode(const Frame *frame, Reading *reading) {
    const uint8_t *bytes = frame->bytes;
    /* A gauge with its sign in another place must fail, not read as positive. */
    if (frame->length != 24 || bytes[2] & UNKNOWN_FLAGS) return false;
    *reading = (Reading){
        .magnitude = (uint32_t)(bytes[2] & 0x0F) << 16 | (uint16_t)bytes[1] << 8 | bytes[0],
        .decimals = FRAME24_DECIMALS,
        .negative = bytes[2] & MINUS,
        .inch = bytes[2] & INCH,
    };
    if (!reading->inch) return true;
    reading->magnitude *= 5; /* a count is 0.0005 in */
    reading->decimals = 4;
    return FRAME24_DECIMALS == 2; /* what a micron gauge counts in inch is not known */
}
