# Builds the sketch in the folder $1 as sketch.elf, for the processor $2 and the Arduino variant $3, as the Arduino
# IDE does. The core's objects are kept for the next build.
core=/usr/share/arduino/hardware/arduino/avr
flags="-mmcu=$2 -DF_CPU=16000000L -DDECIMAL_DIG=__DECIMAL_DIG__ -Os -ffunction-sections -fdata-sections"
flags="$flags -I$core/variants/$3 -I$core/cores/arduino"
core=$core/cores/arduino
if [ ! -d "core-$2" ]; then
    mkdir "core-$2"
    for part in wiring wiring_analog wiring_digital hooks; do
        avr-gcc $flags -w -c $core/$part.c -o "core-$2/$part.o"
    done
    for part in main abi Print HardwareSerial HardwareSerial0; do
        avr-g++ $flags -std=gnu++11 -w -fno-threadsafe-statics -c $core/$part.cpp -o "core-$2/$part.o"
    done
fi
avr-g++ $flags -std=gnu++11 -Wall -Wextra -Werror -include Arduino.h -x c++ -c "$1"/*.ino -o sketch.o
avr-gcc $flags -std=gnu11 -Wall -Wextra -Werror -Wl,--gc-sections sketch.o $(find "$1" -name '*.c') "core-$2"/*.o -lm \
    -o sketch.elf
