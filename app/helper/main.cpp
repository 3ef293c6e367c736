// The program that does a child process's work on Windows, which cannot fork.
#include "core/import/table/matlab/mat_reader.h"
#include "core/platform/process.h"

int main(int argc, char** argv) {
    return dl::platform::serveAsHelper(dl::table::hdf5Reading(),
                                       dl::platform::argumentsOfProcess({argv, argv + argc}));
}
