/* Runs a firmware image on a simulated rig:  harness HEX digimatic|frame24 DECIMALS TABLE SPEED
 *
 * Prints the port, then obeys lines on standard input until that ends. Each is answered, once the shaft
 * stands still, with its angle in degrees.
 *
 *   turn DEG DEG_PER_S   by hand               bits 0110...   the gauge sends this from now on
 *   jump                 two counts at once    unplug         the gauge sends nothing
 *   press, release       the foot switch       cam            the gauge reads the cam again
 *   reset                the board             wait           nothing
 *
 * Time runs SPEED times too fast while the shaft stands still. Otherwise it keeps to the clock, for the
 * sake of the motor's watchdog. */
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "board.h"
#include "dial.h"
#include "shaft.h"

#define BUTTON 'D', 7

static void obey(const char *line) {
    double deg, deg_per_s;
    char bits[128];
    if (sscanf(line, "turn %lf %lf", &deg, &deg_per_s) == 2) {
        shaft_turn_by_hand(deg, deg_per_s);
    } else if (sscanf(line, "bits %127s", bits) == 1) {
        dial_force(bits);
    } else if (!strcmp(line, "jump\n")) {
        shaft_jump();
    } else if (!strcmp(line, "unplug\n")) {
        dial_force("");
    } else if (!strcmp(line, "cam\n")) {
        dial_force(NULL);
    } else if (!strcmp(line, "press\n") || !strcmp(line, "release\n")) {
        board_drive(BUTTON, line[0] == 'r');
    } else if (!strcmp(line, "reset\n")) {
        board_reset();
        dial_resume();
    } else if (strcmp(line, "wait\n")) {
        fail("unknown command");
    }
}

/* Lost time is not made up for: a burst of simulated seconds would look like a silent host. */
static void keep_pace(double seconds) {
    static double due_s;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    double now_s = time.tv_sec + time.tv_nsec * 1e-9;
    due_s = due_s + seconds < now_s - 0.005 ? now_s : due_s + seconds;
    if (due_s > now_s + 0.0005) usleep((due_s - now_s) * 1e6);
}

int main(int count, char **arguments) {
    if (count != 6 || atof(arguments[5]) <= 0) fail("usage: harness HEX GAUGE DECIMALS TABLE SPEED");
    double speed = atof(arguments[5]);
    /* simavr chats on standard output. */
    FILE *answers = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setbuf(answers, NULL);
    setbuf(stdin, NULL);

    const char *port = board_start(arguments[1]);
    shaft_start();
    dial_start(arguments[2], atoi(arguments[3]), arguments[4]);
    board_drive(BUTTON, true);
    for (int ms = 0; ms < 10; ms++) board_run_ms();
    fprintf(answers, "%s\n", port);

    for (bool owes_answer = false;;) {
        board_run_ms();
        keep_pace(shaft_moving() ? 0.001 : 0.001 / speed);
        if (owes_answer && !shaft_moving()) {
            fprintf(answers, "%.4f\n", shaft_deg());
            owes_answer = false;
        }
        if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) > 0) {
            char line[256];
            if (!fgets(line, sizeof line, stdin)) return 0;
            obey(line);
            owes_answer = true;
        }
    }
}
