/* Frames of the camqc line protocol, on the UART: $TAG WORD FIELD...*CRC */
#pragma once
#include <stdbool.h>
#include <stdint.h>

void link_start(void);

/* The text between $ and * of the next command with a right checksum, or NULL. Valid until the next call. */
char *link_receive(void);

void link_begin(uint8_t tag, const char *word);
void link_word(const char *word);
void link_number(int32_t number);

/* Queues the frame whole, or drops it whole if there is no room. */
void link_end(void);
