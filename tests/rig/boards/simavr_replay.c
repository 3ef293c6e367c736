/* simavr_replay MCU FILE.elf
 *
 * Runs the firmware of avr.c. It prints the mean and the most cycles of a step, the bytes of stack, and the number
 * that the firmware has left. */
#include "simavr_chip.h"

enum { kGpior1 = 0x4A, kGpior2 = 0x4B };

static avr_cycle_count_t started_at, total_cycles, most_cycles, steps;
static unsigned long left_number;

static void time_step(avr_t *avr, avr_io_addr_t address, uint8_t starts, void *unused) {
    if (starts) {
        started_at = avr->cycle;
        return;
    }
    ++steps;
    total_cycles += avr->cycle - started_at;
    most_cycles = avr->cycle - started_at > most_cycles ? avr->cycle - started_at : most_cycles;
}

static void take_byte(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *unused) {
    left_number = left_number << 8 | byte;
}

static int replay(avr_t *avr) {
    const uint8_t paint = 0xA5;
    int state = cpu_Running, lowest = avr->ramend, untouched = 0;
    memset(avr->data + avr->ioend + 1, paint, avr->ramend - avr->ioend);
    avr_register_io_write(avr, kGpior1, time_step, NULL);
    avr_register_io_write(avr, kGpior2, take_byte, NULL);
    while (state != cpu_Done && state != cpu_Crashed && avr->cycle < 600ULL * kHertz) {
        state = avr_run(avr);
    }
    /* The stack ends above the first long stretch that still has its paint. */
    for (int address = avr->ramend; address > avr->ioend && untouched < 128; --address) {
        untouched = avr->data[address] == paint ? untouched + 1 : 0;
        lowest = untouched == 0 ? address : lowest;
    }
    if (state != cpu_Done || steps == 0) {
        return 1;
    }
    printf("%llu %llu %d %lu\n", (unsigned long long)(total_cycles / steps), (unsigned long long)most_cycles,
           avr->ramend + 1 - lowest, left_number);
    return 0;
}

int main(int count, char **arguments) {
    return count == 3 ? replay(load_chip(arguments[1], arguments[2])) : 2;
}
