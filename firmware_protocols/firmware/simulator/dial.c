#include "dial.h"

#include <math.h>
#include <simavr/avr_ioport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board.h"
#include "shaft.h"

#define CLOCK 'B', 0
#define DATA 'B', 1
#define REQUEST (1 << 2)
#define THIRD_OF_BIT_US 130
#define ANSWER_US 1000
#define FRAME24_PERIOD_US 126000

static double table_mm[COUNTS_PER_TURN];
static int table_length, decimals;
static bool digimatic, requested, sending, forced;
static char forced_bits[128], bits[128];
static int third;

static double lift_mm(void) {
    double turns = shaft_deg() / 360, place = (turns - floor(turns)) * table_length;
    int before = place;
    double from = table_mm[before % table_length], to = table_mm[(before + 1) % table_length];
    return from + (to - from) * (place - before);
}

static void add_bits(long value, int length) {
    for (int bit = 0; bit < length; bit++) strcat(bits, value >> bit & 1 ? "1" : "0");
}

static void take_reading(void) {
    long counts = lround(lift_mm() * pow(10, decimals));
    bits[0] = '\0';
    if (forced) {
        strcpy(bits, forced_bits);
    } else if (digimatic) {
        add_bits(0xFFFF, 16);
        add_bits(counts < 0 ? 8 : 0, 4);
        for (long place = 100000; place; place /= 10) add_bits(labs(counts) / place % 10, 4);
        add_bits(decimals, 4);
        add_bits(0, 4);
    } else {
        add_bits(labs(counts), 20);
        add_bits(counts < 0, 4);
    }
}

/* The clock falls after a bit's first third and rises after its second. Data are true only round the edge
 * that they are meant to be read on, so that firmware that reads on the other one fails. */
static avr_cycle_count_t next_third(avr_t *, avr_cycle_count_t when, void *) {
    if (!bits[third / 3]) {
        sending = false;
        return 0;
    }
    if (digimatic && requested && third == 3 * 51) fail("REQ was still low at the last bit");
    int part = third % 3;
    bool bit = bits[third++ / 3] == '1';
    board_drive(CLOCK, part != 1);
    board_drive(DATA, part == (digimatic ? 2 : 1) ? !bit : bit);
    return when + THIRD_OF_BIT_US * CYCLES_PER_US;
}

static void send_frame(void) {
    take_reading();
    sending = true;
    third = 0;
    avr_cycle_timer_register_usec(avr, ANSWER_US, next_third, NULL);
}

static avr_cycle_count_t next_frame24(avr_t *, avr_cycle_count_t when, void *) {
    send_frame();
    return when + FRAME24_PERIOD_US * CYCLES_PER_US;
}

static void on_port_direction(avr_irq_t *, uint32_t outputs, void *) {
    requested = outputs & REQUEST;
    if (digimatic && requested && !sending) send_frame();
}

static void on_port_level(avr_irq_t *, uint32_t levels, void *) {
    if (levels & REQUEST) fail("REQ was driven or pulled high");
}

void dial_start(const char *kind, int shown_decimals, const char *table_path) {
    digimatic = !strcmp(kind, "digimatic");
    decimals = shown_decimals;
    FILE *table = fopen(table_path, "r");
    if (!table) fail("cannot read the lift table");
    while (table_length < COUNTS_PER_TURN && fscanf(table, "%lf", &table_mm[table_length]) == 1) table_length++;
    fclose(table);
    if (!table_length) fail("the lift table is empty");
    board_watch('B', IOPORT_IRQ_DIRECTION_ALL, on_port_direction);
    board_watch('B', IOPORT_IRQ_REG_PORT, on_port_level);
    dial_resume();
}

void dial_resume(void) {
    sending = false;
    board_drive(CLOCK, true);
    board_drive(DATA, true);
    if (!digimatic) avr_cycle_timer_register_usec(avr, FRAME24_PERIOD_US, next_frame24, NULL);
}

void dial_force(const char *text) {
    forced = text;
    if (text) snprintf(forced_bits, sizeof forced_bits, "%s", text);
}
