#include "link.h"

#include <avr/interrupt.h>
#include <stdlib.h>
#include <string.h>
#include <util/crc16.h>

#define BAUD 500000
#define LONGEST_COMMAND 48
#define LONGEST_REPLY 88
#define SEAL_LENGTH 5 /* the star and four hex digits */

/* 256 bytes, so that the indices wrap by themselves. */
typedef struct {
    volatile char bytes[256];
    volatile uint8_t in, out;
} Queue;

static Queue received, to_send;
static char reply[LONGEST_REPLY];

static uint8_t room(const Queue *queue) { return queue->out - queue->in - 1; }

ISR(USART_RX_vect) {
    char byte = UDR0;
    if ((uint8_t)(received.in + 1) == received.out) return;
    received.bytes[received.in++] = byte;
}

ISR(USART_UDRE_vect) {
    if (to_send.out == to_send.in) {
        UCSR0B &= ~_BV(UDRIE0);
    } else {
        UDR0 = to_send.bytes[to_send.out++];
    }
}

void link_start(void) {
    UCSR0A = _BV(U2X0);
    UBRR0 = F_CPU / 8 / BAUD - 1;
    UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

static void write_seal(char *seal, const char *text, uint8_t length) {
    uint16_t crc = 0;
    while (length--) crc = _crc_xmodem_update(crc, *text++);
    *seal++ = '*';
    for (uint8_t digit = 0; digit < 4; digit++, crc <<= 4) *seal++ = "0123456789ABCDEF"[crc >> 12];
}

static bool cut_seal(char *text, uint8_t length) {
    if (length < SEAL_LENGTH) return false;
    length -= SEAL_LENGTH;
    char seal[SEAL_LENGTH];
    write_seal(seal, text, length);
    if (memcmp(seal, text + length, SEAL_LENGTH)) return false;
    text[length] = '\0';
    return true;
}

char *link_receive(void) {
    static char command[LONGEST_COMMAND];
    static uint8_t length;
    static bool inside;
    while (received.out != received.in) {
        char byte = received.bytes[received.out];
        received.out++;
        if (byte == '$') {
            inside = true;
            length = 0;
        } else if (!inside || byte == '\r') {
            continue;
        } else if (byte == '\n') {
            inside = false;
            if (cut_seal(command, length)) return command;
        } else if (length < sizeof command) {
            command[length++] = byte;
        } else {
            inside = false;
        }
    }
    return NULL;
}

void link_begin(uint8_t tag, const char *word) {
    reply[0] = '$';
    utoa(tag, reply + 1, 10);
    link_word(word);
}

void link_word(const char *word) {
    strlcat(reply, " ", sizeof reply - SEAL_LENGTH);
    strlcat(reply, word, sizeof reply - SEAL_LENGTH);
}

void link_number(int32_t number) {
    char digits[12];
    link_word(ltoa(number, digits, 10));
}

void link_end(void) {
    uint8_t length = strlen(reply);
    write_seal(reply + length, reply + 1, length - 1);
    length += SEAL_LENGTH;
    reply[length++] = '\n';
    if (room(&to_send) < length) return;
    for (uint8_t i = 0; i < length; i++) {
        to_send.bytes[to_send.in] = reply[i];
        to_send.in++; /* only now may the interrupt see the byte */
    }
    UCSR0B |= _BV(UDRIE0);
}
