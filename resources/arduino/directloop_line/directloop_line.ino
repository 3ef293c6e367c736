// A rig for DirectLoop's protocol `line`, at 115200 baud. Once a period it prints its reading, and it takes the
// input from the line that comes back. Change the constants, readSensor() and applyInput() to fit your rig.
#if defined(__AVR__)
#include <avr/wdt.h>
#endif

const unsigned long kPeriodMs = 100;
// With no valid answer for this long, the input goes safe. Keep it at a few periods.
const unsigned long kSilenceMs = 5 * kPeriodMs;
// The inputs for no power and for full power. The wiring file of an exported sketch must have the same two.
// To limit the power, leave them and set input.max in DirectLoop.
const float kLeastInput = 0;
const float kGreatestInput = 100;
const float kSafeInput = 0;
const int kSensorPin = A0;
// It floats while the board starts, so give it a resistor that holds the actuator off.
// On an ESP32, choose another: pins 6 to 11 belong to the flash.
const int kOutputPin = 9;
// For a second actuator that works against the first, such as a cooler, give its pin and make kLeastInput -100.
// Each answer then holds one number for each of the two.
const int kOpposingPin = -1;

// In volts, for a converter with 10 bits and 5 V. The mean of several conversions has less noise.
float readSensor() {
    const int conversions = 16;
    long sum = 0;
    for (int i = 0; i < conversions; ++i) {
        sum += analogRead(kSensorPin);
    }
    return sum * (5.0f / 1023 / conversions);
}

void writeShare(int pin, float share) {
    analogWrite(pin, (int)(255 * share + 0.5f));
}

// The input is within its limits.
void applyInput(float input) {
    if (kOpposingPin < 0) {
        writeShare(kOutputPin, (input - kLeastInput) / (kGreatestInput - kLeastInput));
    } else {
        // One goes off before the other comes on.
        writeShare(input > 0 ? kOpposingPin : kOutputPin, 0);
        writeShare(input > 0 ? kOutputPin : kOpposingPin,
                   input == 0 ? 0 : input / (input > 0 ? kGreatestInput : kLeastInput));
    }
}

char answer[48];
unsigned int answerLength = 0;
bool answerTooLong = false;
bool answered = false; // within kSilenceMs
float inputInForce = kSafeInput;
unsigned long sampledAt = 0;
unsigned long answeredAt = 0;

void setInput(float input) {
    inputInForce = constrain(input, kLeastInput, kGreatestInput);
    applyInput(inputInForce);
}

// A port that is merely read, as by cat, sends each line back. So every line from here starts and ends with a
// blank, which no answer does: neither the line nor a piece of it can then pass for an answer.
void beginLine() {
    Serial.print(" ");
}

void endLine() {
    Serial.println(" ");
}

// Anything but one whole, finite number for each actuator is dropped, and does not count as an answer.
void takeAnswer() {
    char* last = answer;
    char* end = answer;
    float input = strtod(answer, &end);
    if (kOpposingPin >= 0) {
        if (end == answer || *end != ',') {
            return;
        }
        last = end + 1;
        input -= strtod(last, &end);
    }
    if (answer[0] == ' ' || end == last || end != answer + answerLength || !isfinite(input)) {
        return;
    }
    setInput(input);
    answeredAt = millis();
    if (!answered) {
        answered = true;
        // This tells DirectLoop that it may ask for the input in force, which it does on every stop.
        beginLine();
        Serial.print("directloop confirms");
        endLine();
    }
}

void takeLine() {
    answer[answerLength] = '\0';
    if (answerLength == 1 && answer[0] == '?') {
        beginLine();
        Serial.print("directloop input ");
        if (kOpposingPin < 0) {
            Serial.print(inputInForce, 6);
        } else {
            Serial.print(inputInForce > 0 ? inputInForce : 0.0f, 6);
            Serial.print(",");
            Serial.print(inputInForce < 0 ? -inputInForce : 0.0f, 6);
        }
        endLine();
    } else if (!answerTooLong) {
        takeAnswer();
    }
    answerLength = 0;
    answerTooLong = false;
}

void feedWatchdog() {
#if defined(WDTCSR)
    // For an upload, a Leonardo's core cuts the watchdog's time to 120 ms, and waits for the reset.
    if ((WDTCSR & (_BV(WDP2) | _BV(WDP1) | _BV(WDP0))) == WDTO_120MS) {
        return;
    }
#endif
#if defined(__AVR__)
    wdt_reset();
#endif
}

void setup() {
#if defined(WDTCSR)
    // A reset may leave the watchdog running.
    MCUSR = 0;
    wdt_disable();
#endif
    pinMode(kOutputPin, OUTPUT);
    if (kOpposingPin >= 0) {
        pinMode(kOpposingPin, OUTPUT);
    }
    setInput(kSafeInput);
    Serial.begin(115200);
    beginLine();
    Serial.print("DirectLoop line device");
    endLine();
    // Start your sensors here, where they may take as long as they need.
#if defined(__AVR__)
    // If this sketch itself hangs, the board starts again, and so goes safe.
    wdt_enable(WDTO_2S);
#endif
    sampledAt = millis();
}

void loop() {
    feedWatchdog();
    // All that waits, so that a stop does not queue behind old answers when the readings take the whole period.
    for (int waiting = Serial.available(); waiting > 0; --waiting) {
        const char letter = Serial.read();
        if (letter == '\n' || letter == '\r') {
            takeLine();
        } else if (answerLength + 1 < sizeof answer) {
            answer[answerLength++] = letter;
        } else {
            answerTooLong = true;
        }
    }
    // Differences of unsigned times stay right when millis() wraps.
    if (millis() - answeredAt > kSilenceMs) {
        answered = false;
        setInput(kSafeInput);
    }
    if (millis() - sampledAt >= kPeriodMs) {
        sampledAt += kPeriodMs;
        beginLine();
        // For more sensors, print them all here, between commas. Measured disturbances come last.
        Serial.print(readSensor(), 4);
        endLine();
    }
}
