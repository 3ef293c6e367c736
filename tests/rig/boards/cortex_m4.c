/* Bare firmware that replays the rows of replay.inc (readings, target, the input on the host) through an export
 * named "unit". It prints the mean and the most instructions of a step, the bytes of stack, and the largest
 * difference from the host in millionths of the input's range. */
#include "unit.h"

#include <stdint.h>

static const float rows[][unit_SENSORS + 2] = {
#include "replay.inc"
};
static unit_controller controller;

extern uint32_t stack_bottom[], stack_top[], data_start[], data_end[], data_image[];

static void semihost(uint32_t call, const void *argument) {
    register uint32_t r0 __asm__("r0") = call;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(uint32_t number) {
    char text[12] = {0};
    int first = 10;
    text[first] = ' ';
    do {
        text[--first] = (char)('0' + number % 10);
    } while ((number /= 10) > 0);
    semihost(0x04, text + first);
}

static void finish(void) {
    semihost(0x18, (const void *)0x20026);
}

static void __attribute__((noinline)) replay(void) {
    /* With -icount shift=0 an instruction takes 1 ns, and this timer counts down at 25 MHz. */
    volatile uint32_t *const systick = (uint32_t *)0xE000E010;
    const uint32_t count = sizeof rows / sizeof rows[0], paint = 0xA5A5A5A5;
    volatile uint32_t *deepest = stack_bottom;
    uint32_t total = 0, most = 0;
    float worst = 0;
    for (int word = 0; word < 4096 - 64; ++word) {
        deepest[word] = paint;
    }
    systick[1] = 0xFFFFFF;
    systick[0] = 5;
    unit_init(&controller);
    for (uint32_t row = 0; row < count; ++row) {
        const uint32_t before = systick[2];
        const float input = unit_step(&controller, rows[row], rows[row][unit_SENSORS]);
        const uint32_t ticks = (before - systick[2]) & 0xFFFFFF;
        const float miss = __builtin_fabsf(input - rows[row][unit_SENSORS + 1]);
        total += ticks;
        most = ticks > most ? ticks : most;
        worst = miss <= worst ? worst : miss;
    }
    while (*deepest == paint) {
        ++deepest;
    }
    print(total / count * 40);
    print(most * 40);
    print((uint32_t)stack_top - (uint32_t)deepest);
    print((uint32_t)(1e6f * worst / (unit_INPUT_MAX - unit_INPUT_MIN)));
}

void reset(void) {
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20; /* the floating-point unit */
    __asm__ volatile("dsb\n isb");
    for (int word = 0; data_start + word < data_end; ++word) {
        data_start[word] = data_image[word];
    }
    replay();
    finish();
}

/* A fault ends the run with nothing printed. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, finish, finish}};
