// Runs the sketch on this computer.
//
// Without arguments, each line of standard input is sent to it, and the next 300 ms pass. Then the duty of its
// output, less that of any opposing one, is printed, and the number of readings that it has sent. For the line "echo FIRST LAST", it gets back
// meanwhile those bytes of each line that it prints, as from a port that is opened and closed at any moment.
//
// Arguments are a command, which is run in real time with the sketch's port as its last argument. Then the
// command's status is printed, and the duty at its end.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <string>

#include <fcntl.h>
#include <pty.h>
#include <sys/wait.h>
#include <unistd.h>

using std::isfinite;
constexpr int A0 = 0;
constexpr int OUTPUT = 1;
unsigned long now = -400UL; // so that it wraps
int duty = -1;
int opposingDuty = 0; // on pin 10
int conversionsMade = 0;

unsigned long millis() { return now; }
int analogRead(int) { return ++conversionsMade, 512; }
void analogWrite(int pin, int value) { (pin == 10 ? opposingDuty : duty) = value; }
void pinMode(int, int) {}
float constrain(float value, float lower, float upper) { return std::clamp(value, lower, upper); }

struct {
    std::string waiting;
    std::string printed;
    void begin(long) {}
    int available() const { return static_cast<int>(waiting.size()); }
    char read() {
        const char letter = waiting.front();
        waiting.erase(0, 1);
        return letter;
    }
    void print(const char* text) { printed += text; }
    void print(float value, int places) {
        char text[64];
        std::snprintf(text, sizeof text, "%.*f", places, value);
        print(text);
    }
    template <class... Parts>
    void println(Parts... parts) {
        print(parts...);
        print("\r\n");
    }
} Serial;

#include "directloop_line.ino"

void playLines() {
    for (std::string line; std::getline(std::cin, line);) {
        std::size_t first = 0;
        std::size_t last = 0;
        const bool echoes = std::sscanf(line.c_str(), "echo %zu %zu", &first, &last) == 2;
        Serial.waiting += echoes ? "" : line + "\n";
        for (int millisecond = 0; millisecond < 300; ++millisecond) {
            ++now;
            loop();
            if (echoes && first < Serial.printed.size()) {
                Serial.waiting += Serial.printed.substr(first, last - first);
            }
            Serial.printed.clear();
        }
        std::cout << duty - opposingDuty << '/' << conversionsMade / 16 << ' ';
    }
}

void serveCommand(std::string command) {
    int board = -1;
    int port = -1;
    char path[128];
    termios mode{};
    openpty(&board, &port, path, nullptr, nullptr);
    tcgetattr(port, &mode);
    cfmakeraw(&mode);
    tcsetattr(port, TCSANOW, &mode);
    fcntl(board, F_SETFL, O_NONBLOCK);
    command += path;
    if (fork() == 0) {
        execlp("sh", "sh", "-c", command.c_str(), nullptr);
    }
    int status = 0;
    for (; waitpid(-1, &status, WNOHANG) == 0; ++now) {
        usleep(1000);
        if (char letter = 0; read(board, &letter, 1) == 1) {
            Serial.waiting += letter;
        }
        loop();
        Serial.printed.erase(0, std::max<ssize_t>(write(board, Serial.printed.data(), Serial.printed.size()), 0));
    }
    std::cout << "status " << WEXITSTATUS(status) << ", duty " << duty << '\n';
}

int main(int argc, char** argv) {
    setup();
    std::string command;
    for (int index = 1; index < argc; ++index) {
        command += argv[index] + std::string(" ");
    }
    command.empty() ? playLines() : serveCommand(command);
}
