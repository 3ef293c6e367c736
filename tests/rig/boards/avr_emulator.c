/* Runs firmware under simavr, at 16 MHz.
 *
 *   avr_emulator MCU FILE.elf
 *     is for avr.c. It prints the mean and the most cycles of a step, the bytes of stack, and the number that the
 *     firmware has left.
 *
 *   avr_emulator atmega328p FILE.elf SECONDS SPEED [TIME:LINE]...
 *     is for a sketch. The trial rig `heater`, SPEED times as fast, is driven by pin 9, and its sensor gives A0
 *     50 mV for each degree. Each line is sent to the serial port at its time. It prints the lines that come back,
 *     and every second the heater's true state, each after the time in seconds. */
#include <avr_adc.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kHertz = 16000000 };
enum { kPortB = 0x25, kGpior1 = 0x4A, kGpior2 = 0x4B, kTccr1a = 0x80, kOcr1a = 0x88 };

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

static double now;
static double heater[3] = {21, 21, 21};

static double power_of(const avr_t *avr) {
    const int pulsed = avr->data[kTccr1a] & 0x80;
    return pulsed ? avr->data[kOcr1a] * 100.0 / 255 : avr->data[kPortB] & 2 ? 100 : 0;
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

static int run_sketch(avr_t *avr, double seconds, double speed, char **lines) {
    const double tick = 0.001;
    avr_irq_t *const keyboard = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
    uint32_t no_flags = 0;
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), print_letter, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), convert,
                            avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0));
    for (long ticks = 1; now < seconds; ++ticks) {
        while (avr->cycle < ticks * tick * kHertz) {
            const int state = avr_run(avr);
            if (state == cpu_Done || state == cpu_Crashed) {
                return 1;
            }
        }
        now = ticks * tick;
        warm(power_of(avr), speed * tick);
        if (*lines != NULL && atof(*lines) <= now) {
            for (const char *letter = strchr(*lines++, ':') + 1; *letter != 0; ++letter) {
                avr_raise_irq(keyboard, (uint8_t)*letter);
            }
            avr_raise_irq(keyboard, '\n');
        }
        if (ticks % 1000 == 0) {
            printf("%.3f heater %.3f %.1f\n", now, heater[2], power_of(avr));
        }
    }
    return 0;
}

static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles) {}

static void stay_quiet(avr_t *avr, const int level, const char *format, va_list arguments) {}

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    avr_t *avr;
    avr_global_logger_set(stay_quiet);
    if (count < 3 || elf_read_firmware(arguments[2], &firmware) != 0 ||
        (avr = avr_make_mcu_by_name(arguments[1])) == NULL) {
        return 2;
    }
    avr_init(avr);
    firmware.frequency = kHertz;
    avr_load_firmware(avr, &firmware);
    avr->sleep = skip_sleep;
    return count < 5 ? replay(avr) : run_sketch(avr, atof(arguments[3]), atof(arguments[4]), arguments + 5);
}
