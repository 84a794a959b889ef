#include "shaft.h"

#include <math.h>
#include <stddef.h>

#include "board.h"

#define INDEX_COUNT 1000
#define HOME_COUNT 2000
#define HOME_WIDTH 160
#define BOUNCE_COUNTS 20
#define MOTOR_EDGE_US 20
#define SHORTEST_STEP_US 2.5
#define STILL_AFTER_US 20000

static long count;
static double wanted_count;
static avr_cycle_count_t edge_cycles, moved_at;
static bool reverse;

static void drive_encoder(void) {
    int phase = count & 3;
    board_drive('D', 2, phase == 1 || phase == 2);
    board_drive('D', 3, phase == 2 || phase == 3);
    board_drive('D', 4, (count - INDEX_COUNT) % COUNTS_PER_TURN == 0);
    /* The home switch bounces near its far end: it opens early, and closes once more. */
    long past = ((count - HOME_COUNT) % COUNTS_PER_TURN + COUNTS_PER_TURN) % COUNTS_PER_TURN;
    bool bouncing = past >= HOME_WIDTH - BOUNCE_COUNTS && past < HOME_WIDTH - BOUNCE_COUNTS / 2;
    board_drive('B', 3, past >= HOME_WIDTH || bouncing);
}

static avr_cycle_count_t next_edge(avr_t *, avr_cycle_count_t when, void *) {
    long to_go = lround(wanted_count) - count;
    if (!to_go) return 0;
    count += to_go > 0 ? 1 : -1;
    drive_encoder();
    moved_at = when;
    return when + edge_cycles;
}

static void turn(double counts, double edge_us) {
    wanted_count += counts;
    edge_cycles = edge_us * CYCLES_PER_US;
    moved_at = avr->cycle;
    if (avr_cycle_timer_status(avr, next_edge, NULL)) return;
    avr_cycle_timer_register(avr, edge_cycles, next_edge, NULL);
}

static void on_direction(avr_irq_t *, uint32_t level, void *) { reverse = level & 1; }

static void on_step(avr_irq_t *, uint32_t level, void *) {
    static avr_cycle_count_t rose_at;
    if (level & 1) {
        rose_at = avr->cycle;
        turn((reverse ? -1.0 : 1.0) * COUNTS_PER_TURN / STEPS_PER_TURN, MOTOR_EDGE_US);
    } else if (rose_at && avr->cycle - rose_at < SHORTEST_STEP_US * CYCLES_PER_US) {
        fail("a step pulse was too short for a motor driver");
    }
}

void shaft_start(void) {
    drive_encoder();
    board_watch('D', 5, on_step);
    board_watch('D', 6, on_direction);
}

double shaft_deg(void) { return count * 360.0 / COUNTS_PER_TURN; }

bool shaft_moving(void) {
    bool just_moved = moved_at && avr->cycle - moved_at < STILL_AFTER_US * CYCLES_PER_US;
    return just_moved || lround(wanted_count) != count;
}

void shaft_turn_by_hand(double deg, double deg_per_s) {
    turn(deg * COUNTS_PER_TURN / 360, 1e6 * 360 / COUNTS_PER_TURN / deg_per_s);
}

void shaft_jump(void) {
    count += 2;
    wanted_count += 2;
    drive_encoder();
}
