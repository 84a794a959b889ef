/* The reference rig: commands and samples of the camqc line protocol, version 1 (../camqc.md). */
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "encoder.h"
#include "home.h"
#include "link.h"
#include "motor.h"
#include "pins.h"
#include "sampler.h"

#define GAUGE_TIMEOUT_MS 400
#define WATCHDOG_MS 1000
#define DEBOUNCE_MS 20
#define UNASKED 0

static uint32_t now_ms, commanded_ms;
static bool was_reset = true, watchdog_fired;

/* Who is waiting for a sample. */
static uint8_t read_tag;
static bool button_waiting;
static uint32_t waiting_since_ms;
static uint16_t stream_ms;
static uint32_t streamed_ms;

static void reply(uint8_t tag, const char *words) {
    link_begin(tag, words);
    link_end();
}

static void add_health(bool moving, bool by_button) {
    Encoder encoder = encoder_read();
    link_number(encoder.errors);
    encoder.index_seen ? link_number(encoder.index_count) : link_word("-");
    char flags[5] = "-", *next = flags;
    if (moving) *next++ = 'M';
    if (was_reset) *next++ = 'R';
    if (watchdog_fired) *next++ = 'W';
    if (by_button) *next++ = 'B';
    link_word(flags);
}

static void add_home(void) {
    Home home = home_read();
    if (!home.seen) return;
    link_number(home.count);
    link_number(home.steps);
}

static void add_lift(const Reading *reading) {
    char text[12] = {0}, *first = text + sizeof text - 1;
    uint32_t rest = reading->magnitude;
    for (uint8_t place = 0; rest || place <= reading->decimals; place++, rest /= 10) {
        if (place && place == reading->decimals) *--first = '.';
        *--first = '0' + rest % 10;
    }
    if (reading->negative) *--first = '-';
    link_word(first);
    link_word(reading->inch ? "in" : "mm");
}

/* `sample` is NULL when the gauge gave none. */
static void send_sample(uint8_t tag, const Sample *sample, bool by_button) {
    static uint8_t sequence;
    link_begin(tag, "AT");
    link_number(sequence++);
    link_number(sample ? sample->count : encoder_read().count);
    link_number(sample ? sample->smear : 0);
    sample ? add_lift(&sample->reading) : link_word("- -");
    add_health(motor_moving(), by_button);
    link_end();
}

static void await_fresh_sample(void) {
    sampler_want_fresh();
    waiting_since_ms = now_ms;
}

static void serve_samples(void) {
    bool stream_due = stream_ms && now_ms - streamed_ms >= stream_ms;
    bool wanted = read_tag || button_waiting || stream_due;
    Sample sample;
    bool taken = sampler_poll(wanted, now_ms, &sample);
    if (!wanted) waiting_since_ms = now_ms;
    if (!wanted || (!taken && now_ms - waiting_since_ms < GAUGE_TIMEOUT_MS)) return;

    if (read_tag) send_sample(read_tag, taken ? &sample : NULL, false);
    if (button_waiting || stream_due) send_sample(UNASKED, taken ? &sample : NULL, button_waiting);
    if (stream_due) streamed_ms = now_ms;
    read_tag = 0;
    button_waiting = false;
    waiting_since_ms = now_ms;
}

/* Takes the next word of `*rest`, which becomes NULL after the last. */
static bool take_number(char **rest, int32_t least, int32_t most, int32_t *number) {
    char *word = strsep(rest, " "), *end;
    if (!word || !*word) return false;
    errno = 0;
    *number = strtol(word, &end, 10);
    return !*end && !errno && least <= *number && *number <= most;
}

/* Returns the reply, or NULL where that is sent some other way. */
static const char *obey(uint8_t tag, const char *word, char *rest) {
    int32_t first, second;
    if (!strcmp(word, "STREAM")) {
        if (!take_number(&rest, 0, UINT16_MAX, &first) || rest) return "ERR RANGE";
        stream_ms = first;
    } else if (!strcmp(word, "MOVE")) {
        if (!MOTOR) return "ERR MOTOR";
        if (!take_number(&rest, INT32_MIN, INT32_MAX, &first)) return "ERR RANGE";
        if (!take_number(&rest, 1, 20000, &second) || rest) return "ERR RANGE";
        watchdog_fired = false;
        motor_move(first, second);
    } else if (!strcmp(word, "HALT")) {
        motor_halt();
    } else if (!strcmp(word, "BEGIN")) {
        motor_halt();
        home_forget();
        stream_ms = 0;
        was_reset = watchdog_fired = false;
    } else if (!strcmp(word, "ID")) {
        return MOTOR ? "ID camqc 1 " FIRMWARE_NAME " home" : "ID camqc 1 " FIRMWARE_NAME;
    } else if (!strcmp(word, "READ")) {
        read_tag = tag;
        await_fresh_sample();
        return NULL;
    } else if (!strcmp(word, "POS")) {
        link_begin(tag, "POS");
        /* Asked first, so that a move is never called over beside a position from before its end. */
        bool moving = motor_moving();
        link_number(encoder_read().count);
        link_number(motor_steps());
        add_health(moving, false);
        add_home();
        link_end();
        return NULL;
    } else {
        return "ERR COMMAND";
    }
    return "OK";
}

static void serve_command(char *rest) {
    int32_t tag;
    if (!take_number(&rest, 1, UINT8_MAX, &tag)) return;
    commanded_ms = now_ms;
    const char *word = rest ? strsep(&rest, " ") : "";
    const char *answer = obey(tag, word, rest);
    if (answer) reply(tag, answer);
}

static void watch_button(void) {
    static bool pressed;
    static uint8_t differing_ms;
    bool closed = !(PIND & _BV(BUTTON_BIT));
    differing_ms = closed == pressed ? 0 : differing_ms + 1;
    if (differing_ms < DEBOUNCE_MS) return;
    pressed = closed;
    if (pressed) {
        button_waiting = true;
        await_fresh_sample();
    }
}

static void watch_host(void) {
    if (motor_moving() && now_ms - commanded_ms > WATCHDOG_MS) {
        motor_halt();
        watchdog_fired = true;
    }
}

int main(void) {
    PORTD |= _BV(BUTTON_BIT);
    clock_start();
    link_start();
    encoder_start();
    home_start();
    sampler_start();
    if (MOTOR) motor_start();
    sei();
    reply(UNASKED, "BOOT");

    for (;;) {
        char *command = link_receive();
        if (command) serve_command(command);
        if (clock_ms() != now_ms) {
            now_ms = clock_ms();
            watch_host();
            watch_button();
            home_debounce();
            motor_ramp();
            serve_samples();
        }
        if (!command) sleep_mode();
    }
}
