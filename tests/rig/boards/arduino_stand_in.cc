// Runs the sketch on this computer. Each line of standard input is sent to it, and the next 300 ms pass. Then
// the duty of its output is printed, and the number of readings that it has sent.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <string>

using std::isfinite;
constexpr int A0 = 0;
constexpr int OUTPUT = 1;
unsigned long now = -400UL; // so that it wraps
int duty = -1;
int readings = 0;

unsigned long millis() { return now; }
int analogRead(int) { return 512; }
void analogWrite(int, int value) { duty = value; }
void pinMode(int, int) {}
float constrain(float value, float lower, float upper) { return std::clamp(value, lower, upper); }

struct {
    std::string waiting;
    void begin(long) {}
    int available() const { return static_cast<int>(waiting.size()); }
    char read() {
        const char letter = waiting.front();
        waiting.erase(0, 1);
        return letter;
    }
    void println(const char*) {}
    void println(float, int) { ++readings; }
} Serial;

#include "directloop_line.ino"

int main() {
    setup();
    for (std::string line; std::getline(std::cin, line);) {
        Serial.waiting = line + "\n";
        for (int millisecond = 0; millisecond < 300; ++millisecond) {
            ++now;
            loop();
        }
        std::cout << duty << '/' << readings << ' ';
    }
}
