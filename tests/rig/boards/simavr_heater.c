/* simavr_heater MCU BOOTLOADER.hex FILE.elf SECONDS SPEED [TIME:LINE]...
 *
 * Runs a sketch on an Uno (atmega328p) or a Mega (atmega2560), from power-on. Pin 9 is pulled down, and drives the trial
 * rig `heater`, SPEED times as fast, whose sensor gives A0 50 mV for each degree. Each line is sent to the serial port
 * at its time, except that "reset" resets the board as opening the port does.
 * It prints the lines that come back, and every second the heater's true state, each after the time in seconds.
 *
 * With 0 seconds, the standard input goes to the serial port until it ends. With "stepped" it does too, but time passes
 * only by 10 ms for each zero byte, after which the heater's state is printed. */
#include "simavr_chip.h"

#include <avr_adc.h>
#include <avr_uart.h>
#include <poll.h>
#include <sim_hex.h>
#include <unistd.h>

/* The registers behind an output with pulse-width modulation. */
typedef struct {
    int port, port_bit, timer_control, pulse_bit, compare;
} pwm_pin;

static const pwm_pin kUnoPin9 = {0x25, 1, 0x80, 7, 0x88}, kMegaPin9 = {0x102, 6, 0xB0, 5, 0xB4};

enum { kTicksOfStep = 10 };

static const pwm_pin *heater_pin;
static double now;
static int is_stepped;
static double heater[3] = {21, 21, 21};

static double power_of(const avr_t *avr) {
    if (avr->data[heater_pin->timer_control] >> heater_pin->pulse_bit & 1) {
        return avr->data[heater_pin->compare] * 100.0 / 255;
    }
    return avr->data[heater_pin->port] >> heater_pin->port_bit & 1 ? 100 : 0;
}

static void warm(double power, double seconds) {
    const double flow = (heater[0] - heater[1]) / 100;
    heater[2] += seconds * (heater[0] - heater[2]) / 140;
    heater[0] += seconds * (200 * power / 5720 + (21 - heater[0]) / 20 - flow);
    heater[1] += seconds * ((21 - heater[1]) / 20 + flow);
}

static void convert(avr_irq_t *irq, uint32_t value, void *pin) {
    const double noise = 10.0 * rand() / RAND_MAX - 5;
    avr_raise_irq(pin, (uint32_t)(50 * heater[2] + noise + 0.5));
}

static void print_letter(avr_irq_t *irq, uint32_t letter, void *unused) {
    static char line[200];
    static size_t length;
    if (letter == '\n') {
        printf("%.3f board%.*s\n", now, (int)length, line);
        length = 0;
    } else if (letter != '\r' && length < sizeof line) {
        line[length++] = (char)letter;
    }
}

static void send_letters(avr_t *avr, const char *letters, size_t count) {
    for (size_t index = 0; index < count; ++index) {
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), (uint8_t)letters[index]);
    }
}

static void load_bootloader(avr_t *avr, const char *file) {
    ihex_chunk_p chunks;
    const int count = read_ihex_chunks(file, &chunks);
    if (count <= 0) {
        exit(2);
    }
    for (int index = 0; index < count; ++index) {
        memcpy(avr->flash + chunks[index].baseaddr, chunks[index].data, chunks[index].size);
    }
    avr->pc = avr->reset_pc = chunks[0].baseaddr;
    avr->codeend = avr->flashend;
    avr_regbit_set(avr, avr->reset_flags.porf);
}

static void play_line(avr_t *avr, const char *line) {
    if (strcmp(line, "reset") == 0) {
        avr_reset(avr);
        avr_regbit_set(avr, avr->reset_flags.extrf);
    } else {
        send_letters(avr, line, strlen(line));
        send_letters(avr, "\n", 1);
    }
}

/* It waits a millisecond, so the board never runs ahead of the clock. Returns 0 when the input has ended. */
static int pass_input_on(avr_t *avr) {
    struct pollfd input = {STDIN_FILENO, POLLIN, 0};
    char letters[8];
    ssize_t count;
    if (poll(&input, 1, 1) <= 0) {
        return 1;
    }
    count = read(STDIN_FILENO, letters, sizeof letters);
    send_letters(avr, letters, count > 0 ? count : 0);
    return count > 0;
}

/* Returns 0 when the input has ended. */
static int await_step(avr_t *avr) {
    int letter;
    while ((letter = getchar()) > 0) {
        const char sent = (char)letter;
        send_letters(avr, &sent, 1);
    }
    return letter == 0;
}

static int goes_on(avr_t *avr, long ticks, double seconds) {
    if (is_stepped) {
        return ticks % kTicksOfStep != 1 || await_step(avr);
    }
    return seconds == 0 ? pass_input_on(avr) : now < seconds;
}

static int run_sketch(avr_t *avr, double seconds, double speed, char **lines) {
    const double tick = 0.001;
    uint32_t no_flags = 0;
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), print_letter, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), convert,
                            avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0));
    for (long ticks = 1; goes_on(avr, ticks, seconds); ++ticks) {
        while (avr->cycle < ticks * tick * kHertz) {
            const int state = avr_run(avr);
            if (state == cpu_Done || state == cpu_Crashed) {
                return 1;
            }
        }
        now = ticks * tick;
        warm(power_of(avr), speed * tick);
        if (*lines != NULL && atof(*lines) <= now) {
            play_line(avr, strchr(*lines++, ':') + 1);
        }
        if (ticks % (is_stepped ? kTicksOfStep : 1000) == 0) {
            printf("%.3f heater %.3f %.1f\n", now, heater[2], power_of(avr));
        }
    }
    return 0;
}

int main(int count, char **arguments) {
    avr_t *avr;
    if (count < 6) {
        return 2;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    heater_pin = strcmp(arguments[1], "atmega2560") == 0 ? &kMegaPin9 : &kUnoPin9;
    is_stepped = strcmp(arguments[4], "stepped") == 0;
    avr = load_chip(arguments[1], arguments[3]);
    load_bootloader(avr, arguments[2]);
    return run_sketch(avr, atof(arguments[4]), atof(arguments[5]), arguments + 6);
}
