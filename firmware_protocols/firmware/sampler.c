/* Neither kind of gauge sends a checksum. A frame is therefore taken only once the clock has fallen
 * silent, so that one missed or extra edge shows as a wrong length instead of a wild number. */
#include "sampler.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "encoder.h"
#include "pins.h"

#define CLOCK _BV(GAUGE_CLOCK_BIT)
#define DATA _BV(GAUGE_DATA_BIT)
#define SILENCE_MS 3

static volatile Frame arriving;
static uint8_t length_seen;
static uint32_t changed_ms;
static bool stale;

/* The gauge measured at some time between the request, or its last frame, and its first bit. */
static uint32_t window_count, first_bit_count;
static int32_t least_moved, most_moved;

ISR(PCINT0_vect) {
    static uint8_t mask;
    uint8_t pins = PINB, length = arriving.length;
    if ((bool)(pins & CLOCK) != gauge_data_on_rising_clock || length == 8 * sizeof arriving.bytes) return;
    mask = length % 8 ? mask << 1 : 1;
    if (pins & DATA) arriving.bytes[length / 8] |= mask;
    arriving.length = length + 1;
}

void sampler_start(void) {
    PORTB |= CLOCK | DATA;
    PCMSK0 = CLOCK;
    PCICR |= _BV(PCIE0);
}

void sampler_want_fresh(void) { stale = arriving.length; }

static void open_window(uint32_t count) {
    window_count = count;
    least_moved = most_moved = 0;
}

static void widen_window(uint32_t count) {
    int32_t moved = count - window_count;
    if (moved < least_moved) least_moved = moved;
    if (moved > most_moved) most_moved = moved;
    first_bit_count = count;
}

static bool take_ended_frame(uint32_t now_ms, Frame *frame) {
    bool ended = false;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (arriving.length != length_seen) {
            length_seen = arriving.length;
            changed_ms = now_ms;
        } else if (length_seen && now_ms - changed_ms >= SILENCE_MS) {
            *frame = arriving;
            arriving = (Frame){0};
            length_seen = 0;
            ended = true;
        }
    }
    return ended;
}

bool sampler_poll(bool wanted, uint32_t now_ms, Sample *sample) {
    uint32_t count = encoder_read().count;
    if (gauge_request(wanted && !arriving.length, now_ms)) open_window(count);
    if (!length_seen) widen_window(count);

    Frame frame;
    if (!take_ended_frame(now_ms, &frame)) return false;
    uint32_t smear = most_moved - least_moved;
    sample->count = first_bit_count;
    sample->smear = smear > UINT16_MAX ? UINT16_MAX : smear;
    open_window(first_bit_count);
    bool fresh = !stale;
    stale = false;
    return fresh && gauge_decode(&frame, &sample->reading);
}
