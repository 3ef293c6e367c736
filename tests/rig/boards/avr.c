/* Bare firmware for an AVR round replay.h. It talks to simavr_replay.c through two spare registers. */
#include "replay.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>

static void start_timing(void) {
    GPIOR1 = 1;
}

static void stop_timing(void) {
    GPIOR1 = 0;
}

int main(void) {
    const uint32_t difference = replay_rows();
    for (int shift = 24; shift >= 0; shift -= 8) {
        GPIOR2 = (uint8_t)(difference >> shift);
    }
    /* To the emulator, a sleep that nothing can end is the end. */
    cli();
    sleep_mode();
    return 0;
}
