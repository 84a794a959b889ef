/* What differs between kinds of gauge. The Makefile links one gauge_*.c. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* Bits in the order they came: the first is the lowest of bytes[0]. */
typedef struct {
    uint8_t length;
    uint8_t bytes[7];
} Frame;

typedef struct {
    uint32_t magnitude; /* in units of the last decimal */
    uint8_t decimals;
    bool negative;
    bool inch;
} Reading;

extern const bool gauge_data_on_rising_clock;

/* Called all the time. Returns true at the moment a gauge that must be asked is asked. */
bool gauge_request(bool wanted, uint32_t now_ms);

/* False for a frame that the gauge cannot have meant. */
bool gauge_decode(const Frame *frame, Reading *reading);
