#include "motor.h"

#include <avr/interrupt.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "home.h"
#include "pins.h"

#define STEP _BV(MOTOR_STEP_BIT)
#define REVERSE _BV(MOTOR_REVERSE_BIT)
#define TIMER_HZ (F_CPU / 256)
#define SLOWEST 200 /* steps a second: a motor starts and stops at this rate without a ramp */
#define FASTEST 5000
#define ACCELERATION 20000L /* steps a second, each second */

static volatile uint32_t position, remaining;
static volatile uint16_t period;
static uint16_t rate, top_rate;

ISR(TIMER1_COMPA_vect) {
    home_look(position);
    PORTD |= STEP;
    OCR1A = period; /* only here is the timer sure to be below it */
    position += PORTD & REVERSE ? -1 : 1;
    if (!--remaining) TCCR1B = 0;
    _delay_us(1); /* with the lines above, a pulse of over 2.5 µs */
    PORTD &= ~STEP;
}

static void set_rate(uint16_t steps_per_s) {
    rate = steps_per_s < top_rate ? steps_per_s : top_rate;
    uint16_t ticks = (TIMER_HZ - 1) / rate; /* the timer counts one more: never faster than asked */
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { period = ticks; }
}

void motor_start(void) {
    DDRD |= STEP | REVERSE;
    TIMSK1 = _BV(OCIE1A);
}

void motor_move(int32_t to_steps, uint16_t steps_per_s) {
    top_rate = steps_per_s < FASTEST ? steps_per_s : FASTEST;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        int32_t distance = (uint32_t)to_steps - position;
        bool backwards = distance < 0;
        /* A command that is only repeated must not disturb the ramp. */
        if (!distance || backwards != (bool)(PORTD & REVERSE)) motor_halt();
        PORTD = backwards ? PORTD | REVERSE : PORTD & ~REVERSE;
        remaining = backwards ? -(uint32_t)distance : (uint32_t)distance;
    }
    if (TCCR1B || !motor_moving()) return;
    set_rate(SLOWEST);
    OCR1A = period;
    TCNT1 = 0;
    TCCR1B = _BV(WGM12) | _BV(CS12);
}

void motor_halt(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        TCCR1B = 0;
        TIFR1 = _BV(OCF1A);
        remaining = 0;
    }
}

static uint32_t steps_remaining(void) {
    uint32_t steps;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { steps = remaining; }
    return steps;
}

bool motor_moving(void) { return steps_remaining(); }

int32_t motor_steps(void) {
    int32_t steps;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { steps = position; }
    return steps;
}

void motor_ramp(void) {
    uint32_t steps = steps_remaining();
    if (!steps) return;
    bool must_brake = steps <= (uint32_t)rate * rate / (2 * ACCELERATION);
    if (!must_brake) {
        set_rate(rate + ACCELERATION / 1000);
    } else if (rate > SLOWEST) {
        set_rate(rate - ACCELERATION / 1000);
    }
}
