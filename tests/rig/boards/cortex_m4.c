/* Bare firmware for a Cortex-M round replay.h. It prints the mean and the most instructions of a step, the bytes of
 * stack, and the largest difference from the host. */
#include "replay.h"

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

/* With -icount shift=0 an instruction takes 1 ns, and this timer counts down at 25 MHz. */
static volatile uint32_t *const systick = (uint32_t *)0xE000E010;
static uint32_t started_at, total_ticks, most_ticks;

static void start_timing(void) {
    started_at = systick[2];
}

static void stop_timing(void) {
    const uint32_t ticks = (started_at - systick[2]) & 0xFFFFFF;
    total_ticks += ticks;
    most_ticks = ticks > most_ticks ? ticks : most_ticks;
}

static void __attribute__((noinline)) replay(void) {
    const uint32_t paint = 0xA5A5A5A5;
    volatile uint32_t *deepest = stack_bottom;
    uint32_t difference;
    for (int word = 0; word < 4096 - 64; ++word) {
        deepest[word] = paint;
    }
    systick[1] = 0xFFFFFF;
    systick[0] = 5;
    difference = replay_rows();
    while (*deepest == paint) {
        ++deepest;
    }
    print(total_ticks / ROWS * 40);
    print(most_ticks * 40);
    print((uint32_t)stack_top - (uint32_t)deepest);
    print(difference);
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
