/* A heater as an FMU, for FMI 2.0 or, with FMI3 defined, for 3.0. It can be told to fail at a given time.
 * T' = (room + gain * Q - T) / tau, with the room's temperature from its resources. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { Q, DOOR, T, TIME, GAIN, TAU, FAULT_TIME, FAULT, CHATTY, LABEL, COUNT };
enum { NONE, CRASH, HANG, ERROR, EXIT, NOT_A_NUMBER };
enum { OK = 0, FAILED = 3 };

static double value[COUNT] = {[GAIN] = 0.5, [TAU] = 10};
static double room;
static char label[100];

/* Lets a test see whether any of this code has run. */
__attribute__((constructor)) static void leave_mark(void) {
    FILE *mark = fopen(MARK, "w");
    fprintf(mark, "%d", (int)getpid());
    fclose(mark);
}

static void *start(const char *token, const char *resources) {
    char path[1000];
    snprintf(path, sizeof path, "%s/room.txt", resources);
    FILE *file = fopen(path, "r");
    if (strcmp(token, "{heater}") != 0 || file == NULL || fscanf(file, "%lf", &room) != 1) {
        return NULL;
    }
    fclose(file);
    value[T] = room;
    return value;
}

static void say(const char *message);

static int step(double time, double size) {
    if (fabs(time - value[TIME]) > 1e-9) {
        say("a step must start where the last one ended");
        return FAILED;
    }
    if (value[CHATTY] != 0) {
        printf("%s 1,2,3", label);
    }
    switch (time >= value[FAULT_TIME] ? (int)value[FAULT] : NONE) {
    case CRASH:
        abort();
    case HANG:
        for (;;) {
            pause();
        }
    case ERROR:
        say("the solver gave up");
        return FAILED;
    case EXIT:
        exit(0);
    case NOT_A_NUMBER:
        value[T] = NAN;
    }
    const double resting = room - value[DOOR] + value[GAIN] * value[Q];
    value[T] = resting + (value[T] - resting) * exp(-size / value[TAU]);
    value[TIME] = time + size;
    return OK;
}

#ifdef FMI3
#define FMI(name) fmi3##name
#define AND_COUNT , size_t count_of_values
#else
#define FMI(name) fmi2##name
#define AND_COUNT
#endif

#define ACCESS(Name, Type)                                                                         \
    int FMI(Get##Name)(void *self, const unsigned *places, size_t count, Type *values AND_COUNT) { \
        *values = (Type)value[*places];                                                            \
        return OK;                                                                                 \
    }                                                                                              \
    int FMI(Set##Name)(void *self, const unsigned *places, size_t count, Type *values AND_COUNT) { \
        value[*places] = *values;                                                                  \
        return OK;                                                                                 \
    }

int FMI(SetString)(void *self, const unsigned *places, size_t count, const char **values AND_COUNT) {
    snprintf(label, sizeof label, "%s", *values);
    return OK;
}

int FMI(ExitInitializationMode)(void *self) {
    return OK;
}

int FMI(Terminate)(void *self) {
    return remove(MARK) == 0 && fclose(fopen(MARK ".ended", "w")) == 0 ? OK : FAILED;
}

void FMI(FreeInstance)(void *self) {}

#ifdef FMI3

ACCESS(Float64, double)
ACCESS(Float32, float)
ACCESS(UInt8, unsigned char)
ACCESS(Boolean, bool)

typedef void (*Logger)(void *, int, const char *, const char *);
static Logger logger;

static void say(const char *message) {
    logger(NULL, FAILED, "logStatusError", message);
}

void *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources, bool visible, bool logs,
                                  bool events, bool early, const unsigned *required, size_t count, void *environment,
                                  Logger given, void *update) {
    logger = given;
    return start(token, resources);
}

int fmi3EnterInitializationMode(void *self, bool has_tolerance, double tolerance, double time, bool stops, double stop) {
    value[TIME] = time;
    return OK;
}

int fmi3DoStep(void *self, double time, double size, bool never_back, bool *event, bool *ends, bool *early,
               double *reached) {
    *event = *ends = *early = false;
    *reached = time + size;
    return step(time, size);
}

#else

ACCESS(Real, double)
ACCESS(Integer, int)
ACCESS(Boolean, int)

typedef void (*Logger)(void *, const char *, int, const char *, const char *, ...);
static Logger logger;

static void say(const char *message) {
    logger(NULL, "heater", FAILED, "logStatusError", "%s", message);
}

void *fmi2Instantiate(const char *name, int kind, const char *token, const char *uri, const Logger *callbacks,
                      int visible, int logs) {
    logger = *callbacks;
    return kind == 1 && strncmp(uri, "file:///", 8) == 0 ? start(token, uri + 7) : NULL;
}

int fmi2SetupExperiment(void *self, int has_tolerance, double tolerance, double time, int stops, double stop) {
    value[TIME] = time;
    return OK;
}

int fmi2EnterInitializationMode(void *self) {
    return OK;
}

int fmi2DoStep(void *self, double time, double size, int never_back) {
    return step(time, size);
}

#endif
